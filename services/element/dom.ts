/** Strings among the children become text nodes, never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Readonly<Record<string, string>>,
  ...children: readonly (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const created = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) created.setAttribute(name, value);
  created.append(...children);
  return created;
}

/** Removes the attribute where the value is empty or false. */
export function setAttribute(target: Element, name: string, value: string | false | undefined): void {
  if (!value) target.removeAttribute(name);
  else if (target.getAttribute(name) !== value) target.setAttribute(name, value);
}

export function uniqueId(): string {
  return `fs${Math.random().toString(36).slice(2)}`;
}

/** False if a listener called preventDefault. */
export function emit(host: HTMLElement, type: string, detail: object = {}): boolean {
  return host.dispatchEvent(
    new CustomEvent(`formsink:${type}`, { detail, bubbles: true, cancelable: true, composed: true }),
  );
}

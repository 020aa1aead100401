/** Makes a lookup that finds a keyword in any letter case, with white space around it. */
export function keywordFinder<Keyword extends string>(
  keywords: readonly Keyword[],
): (text: string) => Keyword | undefined {
  const byLowerCase = new Map(keywords.map((keyword) => [keyword.toLowerCase(), keyword]));
  return (text) => byLowerCase.get(text.trim().toLowerCase());
}

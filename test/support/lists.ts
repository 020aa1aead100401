import { startShop } from './sink.ts';

/** The order project with the list /lists/items, read from /api/items with a profile of these entries. */
export async function startList(entries, { list, config, ...rest } = {}) {
  const shop = await startShop({
    files: { 'profiles/items.properties': ['Name=items', ...entries].map((entry) => `p.${entry}`).join('\n') },
    config: (target) => ({
      lists: { items: { profile: 'items', ...list, source: target.url + (list?.source ?? '/api/items') } },
      ...config?.(target),
    }),
    ...rest,
  });
  const get = (query = '', headers) => shop.sink.get(`/lists/items${query}`, headers);
  const column = async (name, query) => (await get(query)).json.items.map((item) => item[name]);
  return { ...shop, get, column, paths: () => shop.target.requests.map(({ url }) => url) };
}

export const XML_ITEMS = ['ListItemSelection=/items/item', 'ItemAttribute.id=@id'];
export const items = (...inner) =>
  `<items>${inner.map((content, index) => `<item id="${index + 1}">${content}</item>`).join('')}</items>`;

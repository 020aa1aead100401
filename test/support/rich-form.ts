/** A form with every kind of control. */
export const RICH_FORM = {
  title: { en: 'Order', de: 'Bestellung' },
  description: 'Every kind of field.',
  fields: {
    ref: { hidden: true, required: true },
    name: { required: true, tooltip: 'As on your card', autocomplete: 'name' },
    note: { multiline: true, maxLength: 20, help: 'Keep it short', validateOn: 'input' },
    postcode: { pattern: '\\d{2}-\\d{3}', mask: '99-999' },
    amount: { type: 'positiveMoney', unit: '€' },
    day: { type: 'date' },
    size: { options: ['S', { value: 'L', label: 'Large', tooltip: 'Fits two' }], required: true },
    extras: { options: ['Wrap', 'Card'], multiple: true },
    country: { options: ['DE', 'PL'], widget: 'select' },
    notify: { type: 'checkbox' },
    email: { type: 'email', visible: { when: 'notify' }, required: true },
    scan: { type: 'file', accept: '.txt' },
  },
};

export const GROUP_FORM = {
  fields: {
    lines: {
      required: true,
      maxRows: 3,
      fields: {
        sku: { label: 'Article', required: true },
        count: { type: 'integer' },
        gift: { type: 'checkbox' },
        card: { required: true, visible: { when: 'gift' } },
      },
    },
  },
  operations: [
    { action: 'addChild', attribute: 'order', field: 'lines', template: '<f n="${item.sku}">${item.count}</f>' },
  ],
};

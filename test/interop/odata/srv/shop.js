// Rules that $metadata does not tell of.
module.exports = (service) => {
  service.before('CREATE', 'Purchases', (request) => {
    if (request.data.Buyer === 'Nobody') request.error(400, 'We do not know you.', 'Buyer');
    for (const [index, { Sku }] of (request.data.Items ?? []).entries())
      if (Sku === 'gone') request.error(400, 'Sold out.', `Items[${index}]/Sku`);
  });
};

// CAP listens on every address, and has no setting against that.
require('@sap/cds').on('bootstrap', (app) => {
  const listen = app.listen.bind(app);
  app.listen = (port) => listen(port, '127.0.0.1');
});

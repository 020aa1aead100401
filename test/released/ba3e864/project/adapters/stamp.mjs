export default ({ sender }) => ({
  headers: ({ method, body }) => ({ 'x-stamp': `${sender} ${method} ${body.length}` }),
});

// Keeps a note in the registry, and gives the one that was there.
function callService(context) {
  const { data, version } = context.registry().getVersion('notes', 'last');
  context.registry().saveVersion('notes', 'last', { note: context.getValue('note') }, version);
  return { earlier: data === null ? '' : data.note };
}

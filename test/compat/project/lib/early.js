// It runs before the entities do, so the one that it adds is expanded.
const sign = () => (tree, file) => {
  if (!file.data.matter.signed) return
  const names = tree.children.filter(({ type }) => type === 'entity').map(({ name }) => name)
  tree.children.push({ type: 'raw', value: `<p>${names.join(' ')} in &page.title;</p>\n` })
}

export default { name: 'early', version: '1.0.0', pure: true, before: ['htmledit:entities'], stages: [sign] }

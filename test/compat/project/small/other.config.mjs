const mark = (name) => () => (tree) => {
  const html = tree.children.find(({ tagName }) => tagName === 'html')
  html.properties[name] = 'yes'
}

// What cannot stand beside the main config's values.
export default {
  urls: 'file',
  convert: 'alternate',
  tables: { other: { ы: 'y' } },
  keywords: { attribute: 'name' },
  checkLinks: false,
  rehype: [mark('dataConfig')],
  modules: [{ name: 'marker', version: '1.0.0', rehype: [mark('dataModule')] }],
}

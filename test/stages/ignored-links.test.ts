import { expect, test } from 'vitest'
import { buildSite } from '../site.ts'

test('checkLinks.ignore goes by the path to which a link leads', async () => {
  const links = ['../api/v1?x', '/api/', '/api', '/cgi-bin/', '/a/b.pdf', '/#nowhere', 'api/v1', '/api/kept']
  const site = await buildSite(
    { 'site/index.html': '<p>', 'site/docs/a.html': links.map((url) => `<a href="${url}">x</a>`).join('\n') },
    { checkLinks: { ignore: ['/api/**', 'cgi-bin', '**/*.pdf', 'index.html', '!api/kept'] } },
  )
  expect(site.messages.map(({ message }) => message.split(' ')[0])).toEqual(['api/v1', '/api/kept'])
})

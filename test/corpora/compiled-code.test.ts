import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { repository } from '../site.ts'

test('V8 takes the compiled code that the package holds', () => {
  const check = `const rejected = fs.readdirSync('compiled').map((name) => {
    const source = fs.readFileSync(name.split(process.arch + '-')[1].replace('.bin', ''), 'latin1')
    return new vm.Script(source, { cachedData: fs.readFileSync('compiled/' + name) }).cachedDataRejected
  }); console.log(rejected.join())`
  const printed = execFileSync(process.execPath, ['-e', check], {
    cwd: join(repository, 'dist'),
    encoding: 'utf8',
  })
  expect(printed.trim()).toBe('false,false,false')
})

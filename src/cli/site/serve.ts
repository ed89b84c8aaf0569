import { once } from 'node:events'
import { type Command, InvalidArgumentError } from 'commander'
import { type SiteFlags, siteOptions, wholeNumber, withExample, withSiteFlags } from '../flags.ts'
import { printMessages } from '../report.ts'
import { interruptSignal, painter } from '../terminal.ts'

interface ServeFlags extends SiteFlags {
  port?: number
  host?: string | true
  open?: boolean
  panel: boolean
}

export function addServe(program: Command): void {
  const command = withSiteFlags(
    program.command('serve').description('preview the site, drafts too, as you edit it'),
  )
    .option('--port <n>', 'the port (default: 5173, or the next that is free)', portNumber)
    .option('--host [address]', 'listen on this address, or on all (default: this machine only)')
    .option('--open', 'open the site in a browser')
    .option('--no-panel', 'leave out the panel of messages, keywords and bookmarks')
    .action(serveUntilInterrupted)
  withExample(command, 'htmledit serve docs --port 8080 --open')
}

function portNumber(typed: string): number {
  const port = wholeNumber(0)(typed)
  if (port > 65535) throw new InvalidArgumentError('Give a port from 0 to 65535.')
  return port
}

async function serveUntilInterrupted(source: string | undefined, flags: ServeFlags): Promise<void> {
  const { serve } = await import('../../preview/serve.ts')
  const { config, ...overrides } = siteOptions(source, flags)
  const interrupted = once(interruptSignal(), 'abort')
  const { urls, close } = await serve({
    request: { config, overrides },
    port: flags.port,
    host: flags.host,
    open: flags.open === true,
    panel: flags.panel,
    onMessages: printMessages,
    onLog: (line) => process.stderr.write(`${line}\n`),
  })
  const paint = painter(process.stdout)
  const lines = [
    ...urls.local.map((url) => `Serving at ${paint('cyan', url)}`),
    ...urls.network.map((url) => `On the network at ${paint('cyan', url)}`),
    paint('dim', 'Press Ctrl-C to stop.'),
  ]
  process.stdout.write(`${lines.join('\n')}\n`)
  await interrupted
  await close()
}

const stage = () => (_tree, file) => {
  file.data.htmledit.keep('kept')
  file.data.htmledit.warn('noisy key', { key: 'title' })
  file.data.htmledit.warn('noisy file', { file: 'templates/header.html' })
}

/** Logs its start and its end, which shows their order. */
function logging(name, manifest) {
  let say
  return {
    name,
    version: '1.0.0',
    init({ log }) {
      say = log
      log(`noisy init of ${name}`)
    },
    exit: () => say(`noisy exit of ${name}`),
    ...manifest,
  }
}

// Warnings and logs are kept apart from the main site, which builds without a message.
export default {
  source: 'noisy',
  modules: [
    logging('top', {
      dependencies: { base: '1' },
      entities: {
        noise({ warn }) {
          warn('noisy entity', { fix: 'Hush.', code: 'own-code' })
          return 'Noise'
        },
      },
      stages: [stage],
      prepare: (_page, { log }) => log.warn('noisy prepare'),
      generate: ({ warn }) => warn('noisy generate'),
      finish: ({ warn }) => warn('noisy finish'),
      async check(page, { warn, kept, files, dateOf }) {
        const facts = `${await kept(page)} ${files.has(page.output)} ${dateOf(page, 'date')}`
        warn(`noisy check: ${facts}`, { page, offset: 53, length: 3 })
      },
      commands: { hush: { description: 'log its arguments', run: ({ args, log }) => log(`noisy ${args}`) } },
    }),
    logging('base'),
    logging('unused', { loadAtBoot: false }),
  ],
}

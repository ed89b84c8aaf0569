export default { name: 'greeting', version: '1.0.0', entities: { greeting: 'package' } }

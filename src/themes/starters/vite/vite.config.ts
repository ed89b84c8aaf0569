import htmledit from 'htmledit/vite'
import { defineConfig } from 'vite'

export default defineConfig({
  plugins: [htmledit({ assets: 'hashed', panel: true })],
})

throw new Error('A name that starts with _ is never loaded.')

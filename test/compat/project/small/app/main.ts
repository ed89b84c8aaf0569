document.title = 'Ready' as string

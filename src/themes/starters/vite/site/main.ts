for (const button of document.querySelectorAll<HTMLButtonElement>('[data-counter]')) {
  let clicks = 0
  button.addEventListener('click', () => {
    button.textContent = `Clicks: ${++clicks}`
  })
}

// No semicolons, a regex beside a division, a template, and words that are keywords only in places.
const pattern = /[/]+/g
let of = 10 / 2 / 5

async function* lines(source, { trim = true, ...rest } = {}) {
  for await (const line of source) yield trim ? line.trim() : line
}

class Counter {
  static #made = 0
  get = () => `${Counter.#made} of ${of}`
}

new Counter().get?.() ?? console.log(pattern)

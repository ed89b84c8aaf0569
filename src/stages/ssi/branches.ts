import { type Directive, Fault } from './directives.ts'

/** Follows one file's `if`, `elif`, `else` and `endif`. A misplaced one has the effect that it has in Apache. */
export class Branches {
  isShown = true
  /** The `if`s that have not ended, innermost last. */
  readonly open: Directive[] = []
  #wasTaken = true
  #hasFailed = false
  /** How many `if`s have begun inside a branch that is not shown. */
  #skipped = 0

  /** False for any other directive. */
  follow(directive: Directive, judge: (expression: string) => boolean): boolean {
    const { name, attributes } = directive
    if (!/^(?:if|elif|else|endif)$/.test(name)) return false
    if (name === 'if' && !this.isShown) this.#skipped++
    else if (this.#skipped > 0) this.#skipped -= Number(name === 'endif')
    else if (name === 'if' || name === 'elif') this.#choose(directive, judge)
    else if (attributes.length > 0)
      throw new Fault(`#${name} takes no attributes.`, `Write <!--#${name} -->.`)
    else if (name === 'endif') {
      this.open.pop()
      this.isShown = true
      this.#wasTaken = true
      this.#hasFailed = false
    } else if (!this.#hasFailed) {
      this.isShown = !this.#wasTaken
      this.#wasTaken = true
    }
    return true
  }

  #choose(directive: Directive, judge: (expression: string) => boolean): void {
    const { name, attributes } = directive
    if (name === 'if') {
      this.open.push(directive)
      this.#wasTaken = false
    }
    this.isShown = false
    if (this.#wasTaken) return
    try {
      const [key, expression] = attributes[0] ?? []
      if (attributes.length !== 1 || key !== 'expr' || expression === undefined)
        throw new Fault(`#${name} takes one attribute, expr.`, `Write <!--#${name} expr="$name" -->.`)
      this.isShown = judge(expression)
      this.#wasTaken = this.isShown
    } catch (thrown) {
      this.#hasFailed = true
      throw thrown
    }
  }
}

import { type ESTree, parseSync } from 'rolldown/utils'
import { type FileScope, SCOPES } from './file-scope.ts'

type Node = ESTree.Node

export interface Pinned {
  code: string
  /** Whether a function in it loads code that the bundler cannot see, and may do so at any time. */
  loadsLate: boolean
}

interface Use {
  node: Node
  text: string
  /** For an `import()` or a `require()` that the bundler may be able to follow. */
  literal?: string | undefined
  kind?: 'dynamic-import' | 'require-call'
  isLate?: boolean
}

const MENTIONS = /\b(?:import|require|module|__dirname|__filename)\b/
const FREE_NAMES = ['require', '__dirname', '__filename', 'module']
const MODULE_KEYS = new Map<string, keyof FileScope>([
  ['filename', '__filename'],
  ['id', '__filename'],
  ['path', '__dirname'],
  ['require', 'require'],
])
const ONLY_TYPES = /^TS(?:Type(?!Assertion)|Interface|DeclareFunction|ImportEquals)|^ImportDeclaration$/

/** Points `import.meta`, `require` and their kin at the file in which they were written. */
export async function pinLocation(
  code: string,
  file: string,
  isFound: (specifier: string, kind: NonNullable<Use['kind']>) => Promise<boolean>,
): Promise<Pinned> {
  const pinned = { code, loadsLate: false }
  if (!MENTIONS.test(code)) return pinned
  const { program, errors } = parseSync(file, code)
  // CommonJS may `return` at the top. Any other fault is for the bundler to report, in the text as typed.
  const tree = errors.length > 0 ? parseSync(file, code, { sourceType: 'commonjs' }) : { program, errors }
  if (tree.errors.length > 0) return pinned
  const uses = usesIn(tree.program, `${SCOPES}[${JSON.stringify(file)}]`)
  for (const { node, text, literal, kind, isLate } of uses.sort((a, b) => b.node.start - a.node.start)) {
    if (kind && literal !== undefined && (await isFound(literal, kind))) continue
    const end = node.type === 'ImportExpression' ? node.start + 'import'.length : node.end
    pinned.code = pinned.code.slice(0, node.start) + text + pinned.code.slice(end)
    pinned.loadsLate ||= isLate === true
  }
  return pinned
}

function usesIn(program: Node, scope: string): Use[] {
  const uses: Use[] = []

  function visit(node: Node, outer: string[], isLate: boolean): void {
    if (isErased(node) || (node.type === 'ExportNamedDeclaration' && !node.declaration)) return
    const declared = declaredIn(node)
    const free = declared.length > 0 ? outer.filter((name) => !declared.includes(name)) : outer
    const isFree = (other: Node, name: string) => nameOf(other) === name && free.includes(name)
    const isValue = (other: Node) => nameOf(other) !== 'module' && free.includes(nameOf(other))
    let children = childrenOf(node)

    if (node.type === 'MetaProperty' && node.meta.name === 'import')
      uses.push({ node, text: `${scope}.meta` })
    else if (isValue(node)) uses.push({ node, text: `${scope}.${nameOf(node)}` })
    else if (node.type === 'ImportExpression' && !node.phase) {
      const literal = literalOf(node.source)
      uses.push({ node, text: `${scope}.import`, kind: 'dynamic-import', literal, isLate })
    } else if (node.type === 'CallExpression' && isFree(node.callee, 'require')) {
      const literal = literalOf(node.arguments[0])
      uses.push({ node: node.callee, text: `${scope}.require`, kind: 'require-call', literal, isLate })
      children = node.arguments
    } else if (node.type === 'MemberExpression' && !node.computed && isFree(node.object, 'module')) {
      const key = MODULE_KEYS.get(nameOf(node.property))
      if (key) uses.push({ node, text: `${scope}.${key}` })
    } else if (node.type === 'Property' && node.shorthand && isValue(node.value)) {
      uses.push({ node, text: `${nameOf(node.value)}: ${scope}.${nameOf(node.value)}` })
      children = []
    }
    for (const child of children) visit(child, free, isLate || 'params' in node)
  }

  visit(program, FREE_NAMES, false)
  return uses
}

function nameOf(node: Node): string {
  return node.type === 'Identifier' ? node.name : ''
}

function literalOf(node: Node | undefined): string | undefined {
  if (node?.type === 'Literal' && typeof node.value === 'string') return node.value
  const isPlainTemplate = node?.type === 'TemplateLiteral' && node.expressions.length === 0
  return isPlainTemplate ? (node.quasis[0]?.value.cooked ?? undefined) : undefined
}

function isErased(node: Node): boolean {
  return ONLY_TYPES.test(node.type) || ('declare' in node && node.declare === true)
}

/** Leaves out the names of properties and labels, which are not variables. */
function childrenOf(node: Node): Node[] {
  const isComputed = 'computed' in node && node.computed
  return Object.entries(node)
    .filter(([key]) => isComputed || !/^(?:key|property|label|exported)$/.test(key))
    .flatMap(([, value]) => value)
    .filter((value) => typeof value?.type === 'string')
}

/** The names of which this node is the scope. */
function declaredIn(node: Node): string[] {
  if (node.type === 'CatchClause') return node.param ? boundBy(node.param) : []
  if (node.type === 'ClassExpression') return boundBy(node.id)
  if (node.type === 'SwitchStatement')
    return node.cases.flatMap(({ consequent }) => consequent.flatMap(boundBy))
  if (node.type === 'Program') return [...node.body.flatMap(boundBy), ...hoistedIn(node)]
  if (/^(?:BlockStatement|StaticBlock|TSModuleBlock|For\w*Statement)$/.test(node.type))
    return childrenOf(node).flatMap((child) => (/Declaration$/.test(child.type) ? boundBy(child) : []))
  if (!('params' in node)) return []
  const own = 'id' in node ? boundBy(node.id) : []
  return [...own, ...(node.params as Node[]).flatMap(boundBy), ...hoistedIn(node)]
}

function hoistedIn(node: Node): string[] {
  return childrenOf(node).flatMap((child) => {
    if (child.type === 'VariableDeclaration') return child.kind === 'var' ? boundBy(child) : []
    return 'params' in child || child.type.endsWith('Expression') ? [] : hoistedIn(child)
  })
}

/** The names that a declaration or a pattern brings in. */
function boundBy(node: Node | null | undefined): string[] {
  if (!node || ('declare' in node && node.declare)) return []
  switch (node.type) {
    case 'Identifier':
      return [node.name]
    case 'VariableDeclaration':
      return node.declarations.flatMap(({ id }) => boundBy(id))
    case 'FunctionDeclaration':
    case 'ClassDeclaration':
    case 'TSImportEqualsDeclaration':
      return boundBy(node.id)
    case 'ImportDeclaration':
      return node.specifiers.map(({ local }) => local.name)
    case 'ExportNamedDeclaration':
      return boundBy(node.declaration)
    case 'AssignmentPattern':
      return boundBy(node.left)
    case 'ObjectPattern':
    case 'ArrayPattern':
    case 'RestElement':
    case 'Property':
    case 'TSParameterProperty':
      return childrenOf(node).flatMap(boundBy)
    default:
      return []
  }
}

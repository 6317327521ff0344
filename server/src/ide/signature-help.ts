import type { Snapshot } from '../api/snapshot';
import { getTupleFormat } from '../languages/loc/names/tuples';
import { DECLARATION_KEYWORDS } from '../languages/loc/syntax/tokens';
import type { Token } from '../languages/parsing/outline';
import type { Specification } from '../languages/specification';
import { stripPrimes } from '../logic/symbol';
import { BUILT_INS } from './completion/vocabulary';
import { formatSignature, type Signature } from './signature';

export interface SignatureHelp extends Signature {
  readonly active: number;
}

interface EnclosingApplication {
  readonly name: string;
  readonly active: number;
}

const isOpening = ({ text }: Token): boolean => text === '(' || text === '[';
const isClosing = ({ text }: Token): boolean => text === ')' || text === ']';

/**
 * Yields the applications that enclose `offset`, innermost first. It scans tokens, because an application is usually
 * incomplete while it is typed.
 */
function* findEnclosingApplications(
  precedingTokens: readonly Token[],
  offset: number,
  isPrefix: boolean,
): Generator<EnclosingApplication> {
  let [depth, commaCount, itemCount] = [0, 0, 0];
  let isStillTyping = precedingTokens.at(-1)?.end === offset;
  for (
    let tokenIndex = precedingTokens.length - 1;
    tokenIndex >= 0 && precedingTokens[tokenIndex].text !== ';';
    tokenIndex--
  ) {
    const token = precedingTokens[tokenIndex];
    if (depth === 0 && isOpening(token)) {
      const name = precedingTokens.at(isPrefix ? tokenIndex + 1 : Math.max(0, tokenIndex - 1))?.text ?? '';
      yield { name, active: isPrefix ? Math.max(0, itemCount - (isStillTyping ? 2 : 1)) : commaCount };
      [commaCount, itemCount, isStillTyping] = [0, 1, true];
      continue;
    }
    if (isClosing(token)) depth++;
    else if (isOpening(token)) depth--;
    if (depth > 0) continue;
    itemCount++;
    if (token.text === ',') commaCount++;
  }
}

function parseSignature(label: string): Signature {
  const parameters = [...label.matchAll(/(?<=\(|, )\w+/g)].map(({ index, 0: word }) => ({
    start: index,
    end: index + word.length,
  }));
  return { label, parameters };
}

function findNamedSignature({ getBindings }: Specification, name: string): Signature | undefined {
  const definitionLabel = getBindings().find(
    (binding) => binding.kind === 'definition' && binding.name === stripPrimes(name),
  )?.label;
  if (definitionLabel) {
    const parameters = [...definitionLabel.matchAll(/(?<=[([]|, )[^,)\]]+/g)].map(({ index, 0: text }) => ({
      start: index,
      end: index + text.length,
    }));
    return { label: definitionLabel, parameters };
  }
  const label = BUILT_INS.find((builtIn) => builtIn.name === name)?.signature;
  return label === undefined ? undefined : parseSignature(label);
}

/** Returns the help for the tuple that declares a symbol, or `undefined` if `offset` is not inside one. */
function getDeclarationHelp(precedingTokens: readonly Token[], offset: number): SignatureHelp | undefined {
  const assignmentIndex = precedingTokens.findLastIndex(({ text }) => text === ':=');
  const [section, body] = [precedingTokens[assignmentIndex - 1]?.text, precedingTokens.slice(assignmentIndex + 1)];
  const tuple =
    DECLARATION_KEYWORDS.includes(section) && !body.some(({ text }) => text === '}')
      ? [...findEnclosingApplications(body, offset, false)].at(-1)
      : undefined;
  if (!tuple) return undefined;
  // The level is the fifth token after the opening parenthesis: it follows the name, a comma, the arity and a comma.
  const thirdItem = body.at(
    body.findLastIndex(({ text }, index) => text === '(' && body[index + 3]?.kind === 'numeral') + 5,
  );
  const skipsLevel =
    section.endsWith('_functions') && tuple.active >= 2 && thirdItem !== undefined && thirdItem.kind !== 'numeral';
  return { ...parseSignature(getTupleFormat(section)), active: tuple.active + Number(skipsLevel) };
}

export function getSignatureHelp({ source, specification }: Snapshot, offset: number): SignatureHelp | undefined {
  const { language, symbols } = specification;
  const precedingTokens = source.getTokens().filter(({ kind, start }) => kind !== 'comment' && start < offset);
  const declarationHelp = language === 'loc' ? getDeclarationHelp(precedingTokens, offset) : undefined;
  if (declarationHelp) return declarationHelp;
  for (const { name, active } of findEnclosingApplications(precedingTokens, offset, language === 'smtlib')) {
    const symbol = symbols.get(name.replaceAll('|', ''))?.symbol;
    const signature = symbol
      ? formatSignature(symbol, language)
      : language === 'loc'
        ? findNamedSignature(specification, name)
        : undefined;
    if (signature?.parameters.length) return { ...signature, active };
  }
  return undefined;
}

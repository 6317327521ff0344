import type { Term } from '../logic/term';
import { createLocPrinter } from './loc/print';
import { printSmtlib } from './smtlib/print';
import type { Specification } from './specification';

export type Print = (term: Term) => string;

export type Notation = Pick<Specification, 'language' | 'style'>;

export const createPrinter = ({ language, style }: Notation): Print =>
  language === 'loc' ? createLocPrinter(style) : printSmtlib;

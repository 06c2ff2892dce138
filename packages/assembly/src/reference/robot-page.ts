import { steeringParamsOf } from '../instructions/privileges.ts';
import { validationCodeOf } from '../instructions/robot-params.ts';
import type { RobotDefinition } from '../robots/definition.ts';
import { allOf, anyOf, capitalized, code, paragraphs, table } from './markdown.ts';
import { parametersOf, type Parameter } from './parameters.ts';

/** The generated parts of the page of one robot, or of a family that shares its code. */
export class RobotPage {
  private readonly parameters: Parameter[];

  /** `main` gives the page its title, and `kin` are the others of its family. */
  constructor(
    readonly name: string,
    readonly main: RobotDefinition,
    readonly kin: readonly RobotDefinition[] = [],
  ) {
    const all = this.robots.flatMap(parametersOf);
    this.parameters = [...new Map(all.map((parameter) => [parameter.name, parameter])).values()];
  }

  private get robots(): RobotDefinition[] {
    return [this.main, ...this.kin];
  }

  head(): string {
    const { main, kin } = this;
    const facts = [inputOf(main), code(main.service), code(validationCodeOf(main))];
    return paragraphs(
      `# ${main.name}`,
      main.summary,
      kin.length > 0 ? `The same robot is ${allOf(kin.map(({ name }) => code(name)))}.` : '',
      table(['Takes', 'Runs in', 'A bad parameter gives'], [facts]),
    );
  }

  /** The parameters that these patterns name, in which a star stands for any text. */
  some(patterns: readonly string[]): string {
    const idle = patterns.find((pattern) => !this.parameters.some(namedBy([pattern])));
    if (idle) throw new Error(`${this.main.name} has no parameter "${idle}".`);
    return this.tableOf(this.parameters.filter(namedBy(patterns)));
  }

  /** The parameters that the patterns leave, and what else there is to say of them all. */
  rest(patterns: readonly string[]): string {
    const isShown = namedBy(patterns);
    const common = '[those that every step has](../instructions.md#what-every-step-can-set)';
    const unsupported = Object.entries(this.main.unsupported ?? {});
    return paragraphs(
      this.tableOf(this.parameters.filter((parameter) => !isShown(parameter))),
      `It ${this.parameters.length > 0 ? 'also takes' : 'takes only'} ${common}. ${this.secrecy()}`,
      unsupported.length > 0 ? 'These have no effect, and give a warning:' : '',
      table(
        ['Not supported', 'Why'],
        [...new Set(unsupported.map(([, why]) => why))].map((why) => [
          unsupported.flatMap(([name, own]) => (own === why ? [code(name)] : [])).join(', '),
          why,
        ]),
      ),
    );
  }

  private tableOf(parameters: readonly Parameter[]): string {
    const rows = parameters.map(({ name, values, fallback, meaning }) => [
      code(name),
      values,
      fallback,
      `${meaning} ${this.reachOf(name)}`.trim(),
    ]);
    return table(['Name', 'Values', 'Default', 'Meaning'], rows);
  }

  /** Which of the family have a parameter, unless all do. */
  private reachOf(parameter: string): string {
    const [key = ''] = parameter.split('.');
    const namesOf = (hasIt: boolean): string[] =>
      this.robots.flatMap(({ name, params }) =>
        key in params.shape === hasIt ? [code(name)] : [],
      );
    const [having, lacking] = [namesOf(true), namesOf(false)];
    if (lacking.length === 0) return '';
    return having.length < lacking.length
      ? `Only in ${allOf(having)}.`
      : `Not in ${anyOf(lacking)}.`;
  }

  private secrecy(): string {
    const own = (names: readonly string[]): string[] =>
      names.filter((name) => this.parameters.some(namedBy([name]))).map(code);
    const [secrets, steering] = [own(this.main.secrets ?? []), own(steeringParamsOf(this.main))];
    if (secrets.length === 0) return '';
    const hidden = `No status shows ${anyOf(secrets)}.`;
    if (steering.length === 0) return hidden;
    return `${hidden} On a template's step that holds a secret or credentials, an unsigned request can't change ${anyOf(steering)}.`;
  }
}

function namedBy(patterns: readonly string[]): (parameter: Parameter) => boolean {
  const sources = patterns.map((pattern) => pattern.replaceAll('.', '\\.').replaceAll('*', '.*'));
  const expression = new RegExp(`^(${sources.join('|')})$`);
  return ({ name }) => expression.test(name);
}

function inputOf({ takes, accepts, helperRoles = [] }: RobotDefinition): string {
  if (takes === 'none') return 'No input';
  const files = accepts ? `${anyOf(accepts.map(code))} files` : 'any files';
  const count =
    takes === 'one' ? 'one at a time' : 'alone or as a [bundle](../instructions.md#use)';
  const helpers = helperRoles.length > 0 ? `, with others as ${anyOf(helperRoles.map(code))}` : '';
  return capitalized(`${files}, ${count}${helpers}`);
}

import type { z } from 'zod';
import type { ErrorCode } from '../errors.ts';
import type { FileType } from '../file-types.ts';

export const ROBOT_SERVICES = [
  'transfer',
  'filter',
  'compress',
  'preview',
  'vod',
  'encode',
] as const;
export type RobotService = (typeof ROBOT_SERVICES)[number];

export interface RobotDefinition<Params extends z.ZodObject = z.ZodObject> {
  name: `/${string}/${string}`;
  /** One sentence, for the reference and for editors. */
  summary: string;
  service: RobotService;
  /** The folder of the code that it shares with others. It exports a function from definition to robot. */
  family?: string;
  /** Whether a run works on one file, on a whole bundle where `use` asks for one, or imports. */
  takes: 'one' | 'many' | 'none';
  /** With `takes: 'one'`: the roles, besides `text`, whose files help with the work on another. */
  helperRoles?: readonly string[];
  /** Whether it exports files. Their new URLs then show under the step that it uses. */
  stores?: boolean;
  /** Whether its file is the reply on the CDN route. It must not read that file. */
  serves?: boolean;
  /** Files of other types are skipped unless the step sets `force_accept`. Absent: all types. */
  accepts?: readonly FileType[];
  /**
   * Its own parameters, without those that every step has. Each needs a description. A last sentence
   * that starts with "By default" tells the reference of a default that is no constant.
   */
  params: Params;
  /**
   * Parameters that reach the robot with their `${...}` intact, for it to evaluate. Their schema
   * must accept them in that form.
   */
  deferred?: readonly string[];
  /** For a parameter whose entries are named sets of parameters, the keys that those may have. */
  entryParams?: Readonly<Record<string, readonly string[]>>;
  /** Parameters that are never shown. */
  secrets?: readonly string[];
  /** Parameters, besides `host` and `url`, that could send the secrets somewhere else. */
  steering?: readonly string[];
  /** Documented parameters that have no effect here, each with why. Using one is a warning. */
  unsupported?: Readonly<Record<string, string>>;
  /** Where the official list has a code for this robot's bad parameters. */
  validationError?: ErrorCode;
}

export type ParamsOf<Definition extends RobotDefinition> = z.output<Definition['params']>;

export function defineRobot<Params extends z.ZodObject>(
  definition: RobotDefinition<Params>,
): RobotDefinition<Params> {
  return definition;
}

/** The name of its code's folder, and of its page: `file-hash` for `/file/hash`. */
export function folderOf({ name, family }: Pick<RobotDefinition, 'name' | 'family'>): string {
  return family ?? name.slice(1).replace('/', '-');
}

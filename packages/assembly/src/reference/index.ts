// The robot reference, as Markdown. `scripts/docs.js` puts it into the manual's pages.
import { ROBOTS } from '../robots/catalogue.ts';
import { folderOf } from '../robots/definition.ts';
import { code, table } from './markdown.ts';
import { RobotPage } from './robot-page.ts';

/** One for each folder of robot code, and named like it. */
export function robotPages(): RobotPage[] {
  const robots = [...ROBOTS.values()];
  return [...new Set(robots.map(folderOf))].sort().map((folder) => {
    const family = robots.filter((robot) => folderOf(robot) === folder);
    const main = family.reduce((first, robot) =>
      folderOf({ name: robot.name }) === folder ? robot : first,
    );
    const kin = family.filter((robot) => robot !== main);
    return new RobotPage(folder, main, kin);
  });
}

export function robotIndex(pages: readonly RobotPage[]): string {
  const rows = pages.map(({ name, main, kin }) => [
    `[${code(main.name)}](${name}.md)`,
    main.summary + (kin.length > 0 ? ` Also under ${kin.length} other names.` : ''),
    code(main.service),
  ]);
  return table(['Robot', 'Does', 'Service'], rows);
}

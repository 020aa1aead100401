import { ConfigError, describeProblem } from '#shared/base/settings/problem.ts';
import { ATOM_PROFILE_NAME } from '#shared/content/profile/atom.ts';
import { inspectProject } from '#shared/project/load.ts';
import { type ConfigOption, count } from './usage.ts';

export async function check(options: ConfigOption): Promise<void> {
  const { config, problems, flaws } = await inspectProject(options.config);
  if (config === undefined || flaws.length > 0) throw new ConfigError([...problems, ...flaws]);
  for (const warning of config.warnings) console.error(describeProblem(warning));
  const ownProfiles = [...config.profiles.keys()].filter((name) => name !== ATOM_PROFILE_NAME);
  const counts = [
    count(config.targets.size, 'target'),
    count(ownProfiles.length, 'profile'),
    count(config.templates.size, 'template'),
    count(config.lists.size, 'list'),
    ...(config.data.size > 0 ? [count(config.data.size, 'data page')] : []),
    ...(config.scripts.size > 0 ? [count(config.scripts.size, 'script')] : []),
    count(config.forms.size, 'form'),
  ];
  console.log(`No problems in ${counts.join(', ')}.`);
}

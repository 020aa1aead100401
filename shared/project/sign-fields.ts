import { badParameter } from '#shared/base/result/errors.ts';
import { Keyring } from '#shared/base/secret/keyring.ts';
import { parseDuration } from '#shared/base/settings/value-schemas.ts';
import { normaliseLineBreaks } from '#shared/base/text/characters.ts';
import { quote } from '#shared/base/text/wording.ts';
import { admit } from '#shared/sending/admit/admit.ts';
import { interpret } from '#shared/sending/ddc/interpret.ts';
import { Parameters, parameterName } from '#shared/sending/ddc/parameters.ts';
import { stateOperationsOf } from '#shared/sending/ddc/render-state.ts';
import { createSignature, isValueField } from '#shared/sending/ddc/signature.ts';
import type { Config } from './config.ts';

const LONGEST_LIFETIME = 100 * 365 * 86_400_000;

/** Name and value pairs in the form's order, or an object whose lists stand for repeated fields. */
export type Fields = Iterable<readonly [string, string]> | Readonly<Record<string, string | readonly string[]>>;

export interface SignOptions {
  /** Value, state value or passback fields that a visitor may not change either. */
  readonly pin?: readonly string[];
  /** Such as `30m`, `12h` or `365d`. The default is one day. */
  readonly expiresIn?: string;
}

/** The value for a form's `ddc.signature` field. It throws if the service would refuse the form anyway. */
export function signFields(config: Config, fields: Fields, { pin = [], expiresIn = '1d' }: SignOptions = {}): string {
  const lifetime = parseDuration(expiresIn);
  if (!lifetime || lifetime > LONGEST_LIFETIME)
    throw badParameter(`The expiry must be a time such as 30m, 12h or 365d, not ${quote(expiresIn)}.`);
  const parameters = new Parameters(
    pairsOf(fields).map(([name, value]) => ({ name, value: normaliseLineBreaks(value) })),
  );
  const pinned = new Set(pin.map((name) => pinnable(name, parameters)));
  // A URI that the author wrote is a control field in all but name.
  for (const { field, valueType, values } of interpret(parameters).operations) {
    if (valueType === 'uri' && values.some((value) => value !== '')) pinned.add(field);
  }
  stateOperationsOf(parameters);
  admit(interpret(parameters, pinned), config);
  return createSignature(
    parameters,
    pinned,
    new Date(Date.now() + lifetime),
    new Keyring(config.settings.secret, config.folder).keys('signature'),
  );
}

function pairsOf(fields: Fields): (readonly [string, string])[] {
  if (Symbol.iterator in fields) return [...fields];
  return Object.entries(fields).flatMap(([name, values]) => [values].flat().map((value) => [name, value] as const));
}

function pinnable(field: string, parameters: Parameters): string {
  const name = parameterName(field);
  if (name === undefined || !isValueField(name))
    throw badParameter(`Only a value or passback field can be pinned, not ${quote(field)}.`);
  if (parameters.values(name).length === 0) throw badParameter(`${name} cannot be pinned: the form does not have it.`);
  return name;
}

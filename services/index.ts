export type { Config } from '../shared/config/config.ts';
export { loadConfig } from '../shared/config/load.ts';
export type { Adapter, AdapterFactory } from '../shared/outbound/adapters/adapter.ts';
export { signFields } from '../shared/pipeline/sign-fields.ts';
export type { Processor, Provider } from '../shared/profile/provider.ts';
export type { ErrorCode } from '../shared/protocol/errors.ts';
export type { Result } from '../shared/protocol/result.ts';
export { createApp } from './sink/app.ts';

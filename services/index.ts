export type { ErrorCode } from '#shared/base/result/errors.ts';
export type { Result } from '#shared/base/result/result.ts';
export type { Processor, Provider } from '#shared/content/profile/provider.ts';
export type { Adapter, AdapterFactory } from '#shared/io/target/adapter.ts';
export type { Config } from '#shared/project/config.ts';
export { loadConfig } from '#shared/project/load.ts';
export { signFields } from '#shared/project/sign-fields.ts';
export { createApp } from './sink/app.ts';

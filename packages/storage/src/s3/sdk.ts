import type { S3Client, S3ClientConfig } from '@aws-sdk/client-s3';

export type Sdk = typeof import('@aws-sdk/client-s3');

export interface S3Address {
  /** Without the bucket. Absent: Amazon's for the region. */
  endpoint: string | undefined;
  region: string;
  bucket: string;
  isPathStyle: boolean;
  credentials: { accessKeyId: string; secretAccessKey: string; sessionToken?: string };
}

/** The SDK looks up each option that it isn't given in the machine's environment and AWS files. */
const NOTHING_FROM_THE_MACHINE = {
  authSchemePreference: ['sigv4'],
  defaultsMode: 'standard',
  disableClockSkewCorrection: false,
  disableS3ExpressSessionAuth: true,
  ignoreConfiguredEndpointUrls: true,
  requestChecksumCalculation: 'WHEN_REQUIRED',
  responseChecksumValidation: 'WHEN_REQUIRED',
  retryMode: 'standard',
  sigv4aSigningRegionSet: ['*'],
  useArnRegion: false,
  useDualstackEndpoint: false,
  useFipsEndpoint: false,
  userAgentAppId: 'millrace',
} satisfies S3ClientConfig;

/** On first use, since it is large and many servers never need it. */
export function loadSdk(): Promise<Sdk> {
  // It would warn on Node 20 about its later versions, and ours is pinned.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
  return import('@aws-sdk/client-s3');
}

export function createS3Client(
  sdk: Sdk,
  address: S3Address,
  transport: Required<Pick<S3ClientConfig, 'requestHandler' | 'maxAttempts'>>,
): S3Client {
  return new sdk.S3Client({
    ...NOTHING_FROM_THE_MACHINE,
    ...transport,
    endpoint: address.endpoint,
    region: address.region,
    forcePathStyle: address.isPathStyle,
    credentials: { ...address.credentials },
    expectContinueHeader: false,
  });
}

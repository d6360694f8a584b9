export interface OidcSettings {
  issuer: string;
  audience: string;
  jwksUrl: string;
  roleClaim?: string;
  memberClaim?: string;
}

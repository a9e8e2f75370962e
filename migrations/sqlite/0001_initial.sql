-- Times are milliseconds since 1970, UTC. Both engines have the same tables and columns.

-- Encrypted values that belong to the server: the App's credentials, and proof of the key.
CREATE TABLE secrets (
    name TEXT PRIMARY KEY,
    sealed TEXT NOT NULL
);

-- When something last happened to the server as a whole.
CREATE TABLE marks (
    name TEXT PRIMARY KEY,
    marked_at BIGINT NOT NULL
);

CREATE TABLE organizations (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    uuid TEXT NOT NULL,
    slug TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL,
    account_id BIGINT UNIQUE, -- null for a local organization
    is_personal BOOLEAN NOT NULL DEFAULT FALSE,
    installation_id BIGINT,
    state TEXT NOT NULL DEFAULT 'active',
    installed_at BIGINT,
    swept_at BIGINT,
    settings_version BIGINT NOT NULL DEFAULT 0,
    key_provider TEXT,
    key_sealed TEXT,
    key_last4 TEXT,
    created_at BIGINT NOT NULL
);
CREATE INDEX organizations_by_installation ON organizations (installation_id);

-- When an account's data was deleted, so that recovery does not bring it back.
CREATE TABLE erasures (
    account_id BIGINT PRIMARY KEY,
    erased_at BIGINT NOT NULL
);

CREATE TABLE settings_versions (
    org_id BIGINT NOT NULL REFERENCES organizations ON DELETE CASCADE,
    version BIGINT NOT NULL,
    toml TEXT NOT NULL,
    paused BOOLEAN NOT NULL,
    author TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    PRIMARY KEY (org_id, version)
);

CREATE TABLE repositories (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    org_id BIGINT NOT NULL REFERENCES organizations ON DELETE CASCADE,
    github_id BIGINT,
    name TEXT NOT NULL,
    name_key TEXT NOT NULL,
    default_branch TEXT,
    former_defaults TEXT NOT NULL DEFAULT '[]', -- JSON: each with the time it was seen to end
    folder TEXT, -- where an imported one was read from
    imported_tip TEXT,
    is_active BOOLEAN NOT NULL DEFAULT TRUE,
    audit TEXT,
    audited_at BIGINT,
    UNIQUE (github_id, org_id)
);
CREATE INDEX repositories_by_name ON repositories (org_id, name_key);

CREATE TABLE contributors (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    org_id BIGINT NOT NULL REFERENCES organizations ON DELETE CASCADE,
    identity TEXT NOT NULL, -- github:ID, login:LOGIN or email:HASH
    login TEXT NOT NULL,
    login_key TEXT NOT NULL,
    display_name TEXT,
    avatar_url TEXT,
    is_bot BOOLEAN NOT NULL,
    named_at BIGINT,
    UNIQUE (org_id, identity)
);
CREATE INDEX contributors_by_login ON contributors (org_id, login_key);

-- A pull request or a direct commit, with a copy of its current score's numbers.
CREATE TABLE changes (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    org_id BIGINT NOT NULL REFERENCES organizations ON DELETE CASCADE,
    repo_id BIGINT NOT NULL,
    contributor_id BIGINT,
    reference TEXT NOT NULL, -- a pull request's number on GitHub, else the commit
    number BIGINT,
    state TEXT NOT NULL,
    outcome TEXT NOT NULL,
    counted BOOLEAN NOT NULL, -- scored, and merged into a branch that counts
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    closed_at BIGINT,
    merged_at BIGINT,
    score BIGINT NOT NULL,
    base_score BIGINT NOT NULL,
    tier TEXT NOT NULL,
    effective_lines BIGINT NOT NULL,
    artifact_lines BIGINT NOT NULL,
    scope BIGINT NOT NULL,
    architecture BIGINT NOT NULL,
    implementation BIGINT NOT NULL,
    risk BIGINT NOT NULL,
    quality BIGINT NOT NULL,
    perf_security BIGINT NOT NULL,
    grader TEXT NOT NULL,
    settings_version BIGINT NOT NULL,
    base_branch TEXT NOT NULL,
    head_sha TEXT NOT NULL,
    merge_sha TEXT,
    note TEXT NOT NULL, -- why there is no score
    title TEXT NOT NULL,
    url TEXT,
    search_text TEXT NOT NULL, -- the title and the description, case-folded
    UNIQUE (repo_id, reference)
);
CREATE INDEX changes_by_state ON changes (org_id, counted, updated_at);
CREATE INDEX changes_by_time ON changes (org_id, merged_at, id) WHERE counted;
CREATE INDEX changes_by_contributor ON changes (org_id, contributor_id, merged_at, id) WHERE counted;
CREATE INDEX changes_by_repository ON changes (org_id, repo_id, merged_at, id) WHERE counted;
CREATE INDEX changes_by_head ON changes (repo_id, head_sha) WHERE counted;
CREATE INDEX changes_by_merge ON changes (repo_id, merge_sha) WHERE merge_sha IS NOT NULL;

-- Every score that a change has had. The newest is the current one, if the change is scored.
CREATE TABLE scores (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    change_id BIGINT NOT NULL REFERENCES changes ON DELETE CASCADE,
    head_sha TEXT NOT NULL,
    settings_version BIGINT NOT NULL,
    occasion TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    json TEXT NOT NULL
);
CREATE INDEX scores_by_change ON scores (change_id, id);

-- The audit of agent configuration before and after a pull request.
CREATE TABLE change_audits (
    change_id BIGINT PRIMARY KEY REFERENCES changes ON DELETE CASCADE,
    json TEXT NOT NULL
);

CREATE TABLE grades (
    org_id BIGINT NOT NULL REFERENCES organizations ON DELETE CASCADE,
    fingerprint TEXT NOT NULL,
    json TEXT NOT NULL,
    PRIMARY KEY (org_id, fingerprint)
);

-- One row for each reply of a model.
CREATE TABLE spends (
    org_id BIGINT NOT NULL REFERENCES organizations ON DELETE CASCADE,
    created_at BIGINT NOT NULL,
    provider TEXT NOT NULL,
    model TEXT NOT NULL,
    input_tokens BIGINT NOT NULL,
    cache_write_tokens BIGINT NOT NULL,
    cache_read_tokens BIGINT NOT NULL,
    output_tokens BIGINT NOT NULL,
    is_estimated BOOLEAN NOT NULL,
    cost_usd REAL
);
CREATE INDEX spends_by_time ON spends (org_id, created_at);

-- What was written to GitHub. A row comes before its write, so one with no github_id may exist there.
CREATE TABLE posts (
    change_id BIGINT NOT NULL REFERENCES changes ON DELETE CASCADE,
    place TEXT NOT NULL, -- the commit that a check run sits on, or 'comment'
    github_id BIGINT,
    digest TEXT,
    is_annotated BOOLEAN NOT NULL DEFAULT FALSE,
    PRIMARY KEY (change_id, place)
);
CREATE INDEX posts_by_place ON posts (place);

CREATE TABLE deliveries (
    guid TEXT PRIMARY KEY,
    received_at BIGINT NOT NULL
);
CREATE INDEX deliveries_by_time ON deliveries (received_at);

CREATE TABLE jobs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    key TEXT NOT NULL UNIQUE,
    task TEXT NOT NULL,
    tenant BIGINT NOT NULL,
    repository BIGINT,
    lane BIGINT NOT NULL,
    wants BIGINT NOT NULL, -- asked for since the last claim
    taken BIGINT NOT NULL DEFAULT 0, -- claimed, and not yet done
    state TEXT NOT NULL DEFAULT 'queued',
    run_at BIGINT NOT NULL, -- under a lease, when the lease ends
    lease BIGINT,
    attempts BIGINT NOT NULL DEFAULT 0,
    crashes BIGINT NOT NULL DEFAULT 0,
    cause TEXT,
    delivery TEXT,
    created_at BIGINT NOT NULL
);
CREATE INDEX jobs_in_turn ON jobs (lane, tenant, run_at);
CREATE INDEX jobs_waiting ON jobs (tenant) WHERE state = 'waiting';

CREATE TABLE backfills (
    repo_id BIGINT PRIMARY KEY REFERENCES repositories ON DELETE CASCADE,
    since BIGINT NOT NULL,
    phase TEXT NOT NULL,
    page BIGINT NOT NULL,
    found BIGINT NOT NULL,
    started_at BIGINT NOT NULL
);

CREATE TABLE tokens (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    org_id BIGINT REFERENCES organizations ON DELETE SET NULL,
    name TEXT NOT NULL,
    hash TEXT NOT NULL UNIQUE,
    last4 TEXT NOT NULL,
    minter_id BIGINT, -- null for the operator
    minter_login TEXT,
    minter_has_left BOOLEAN NOT NULL DEFAULT FALSE,
    checked_at BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    expires_at BIGINT,
    revoked_at BIGINT,
    used_at BIGINT
);
CREATE UNIQUE INDEX tokens_by_name ON tokens (org_id, name) WHERE revoked_at IS NULL;

CREATE TABLE rate_windows (
    org_id BIGINT NOT NULL REFERENCES organizations ON DELETE CASCADE,
    endpoint TEXT NOT NULL,
    minute_ends BIGINT NOT NULL,
    minute_count BIGINT NOT NULL,
    day_ends BIGINT NOT NULL,
    day_count BIGINT NOT NULL,
    PRIMARY KEY (org_id, endpoint)
);

CREATE TABLE login_links (
    hash TEXT PRIMARY KEY,
    expires_at BIGINT NOT NULL
);

CREATE TABLE sessions (
    hash TEXT PRIMARY KEY,
    account_id BIGINT, -- null for the operator
    login TEXT NOT NULL,
    token_sealed TEXT,
    access TEXT NOT NULL,
    checked_at BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);

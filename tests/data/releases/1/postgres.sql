SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public._sqlx_migrations (
    version bigint NOT NULL,
    description text NOT NULL,
    installed_on timestamp with time zone DEFAULT now() NOT NULL,
    success boolean NOT NULL,
    checksum bytea NOT NULL,
    execution_time bigint NOT NULL
);
CREATE TABLE public.backfills (
    repo_id bigint NOT NULL,
    since bigint NOT NULL,
    phase text NOT NULL,
    page bigint NOT NULL,
    found bigint NOT NULL,
    started_at bigint NOT NULL
);
CREATE TABLE public.change_audits (
    change_id bigint NOT NULL,
    json text NOT NULL
);
CREATE TABLE public.changes (
    id bigint NOT NULL,
    org_id bigint NOT NULL,
    repo_id bigint NOT NULL,
    contributor_id bigint,
    reference text NOT NULL,
    number bigint,
    state text NOT NULL,
    outcome text NOT NULL,
    counted boolean NOT NULL,
    created_at bigint NOT NULL,
    updated_at bigint NOT NULL,
    closed_at bigint,
    merged_at bigint,
    score bigint NOT NULL,
    base_score bigint NOT NULL,
    tier text NOT NULL,
    effective_lines bigint NOT NULL,
    artifact_lines bigint NOT NULL,
    scope bigint NOT NULL,
    architecture bigint NOT NULL,
    implementation bigint NOT NULL,
    risk bigint NOT NULL,
    quality bigint NOT NULL,
    perf_security bigint NOT NULL,
    grader text NOT NULL,
    settings_version bigint NOT NULL,
    base_branch text NOT NULL,
    head_sha text NOT NULL,
    merge_sha text,
    note text NOT NULL,
    title text NOT NULL,
    url text,
    search_text text NOT NULL
);
CREATE SEQUENCE public.changes_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.changes_id_seq OWNED BY public.changes.id;
CREATE TABLE public.contributors (
    id bigint NOT NULL,
    org_id bigint NOT NULL,
    identity text NOT NULL,
    login text NOT NULL,
    login_key text NOT NULL,
    display_name text,
    avatar_url text,
    is_bot boolean NOT NULL,
    named_at bigint
);
CREATE SEQUENCE public.contributors_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.contributors_id_seq OWNED BY public.contributors.id;
CREATE TABLE public.deliveries (
    guid text NOT NULL,
    received_at bigint NOT NULL
);
CREATE TABLE public.erasures (
    account_id bigint NOT NULL,
    erased_at bigint NOT NULL
);
CREATE TABLE public.grades (
    org_id bigint NOT NULL,
    fingerprint text NOT NULL,
    json text NOT NULL
);
CREATE TABLE public.jobs (
    id bigint NOT NULL,
    key text NOT NULL,
    task text NOT NULL,
    tenant bigint NOT NULL,
    repository bigint,
    lane bigint NOT NULL,
    wants bigint NOT NULL,
    taken bigint DEFAULT 0 NOT NULL,
    state text DEFAULT 'queued'::text NOT NULL,
    run_at bigint NOT NULL,
    lease bigint,
    attempts bigint DEFAULT 0 NOT NULL,
    crashes bigint DEFAULT 0 NOT NULL,
    cause text,
    delivery text,
    created_at bigint NOT NULL
);
CREATE SEQUENCE public.jobs_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.jobs_id_seq OWNED BY public.jobs.id;
CREATE TABLE public.login_links (
    hash text NOT NULL,
    expires_at bigint NOT NULL
);
CREATE TABLE public.marks (
    name text NOT NULL,
    marked_at bigint NOT NULL
);
CREATE TABLE public.organizations (
    id bigint NOT NULL,
    uuid text NOT NULL,
    slug text NOT NULL,
    name text NOT NULL,
    account_id bigint,
    is_personal boolean DEFAULT false NOT NULL,
    installation_id bigint,
    state text DEFAULT 'active'::text NOT NULL,
    installed_at bigint,
    swept_at bigint,
    settings_version bigint DEFAULT 0 NOT NULL,
    key_provider text,
    key_sealed text,
    key_last4 text,
    created_at bigint NOT NULL
);
CREATE SEQUENCE public.organizations_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.organizations_id_seq OWNED BY public.organizations.id;
CREATE TABLE public.posts (
    change_id bigint NOT NULL,
    place text NOT NULL,
    github_id bigint,
    digest text,
    is_annotated boolean DEFAULT false NOT NULL
);
CREATE TABLE public.rate_windows (
    org_id bigint NOT NULL,
    endpoint text NOT NULL,
    minute_ends bigint NOT NULL,
    minute_count bigint NOT NULL,
    day_ends bigint NOT NULL,
    day_count bigint NOT NULL
);
CREATE TABLE public.repositories (
    id bigint NOT NULL,
    org_id bigint NOT NULL,
    github_id bigint,
    name text NOT NULL,
    name_key text NOT NULL,
    default_branch text,
    former_defaults text DEFAULT '[]'::text NOT NULL,
    folder text,
    imported_tip text,
    is_active boolean DEFAULT true NOT NULL,
    audit text,
    audited_at bigint
);
CREATE SEQUENCE public.repositories_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.repositories_id_seq OWNED BY public.repositories.id;
CREATE TABLE public.scores (
    id bigint NOT NULL,
    change_id bigint NOT NULL,
    head_sha text NOT NULL,
    settings_version bigint NOT NULL,
    occasion text NOT NULL,
    created_at bigint NOT NULL,
    json text NOT NULL
);
CREATE SEQUENCE public.scores_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.scores_id_seq OWNED BY public.scores.id;
CREATE TABLE public.secrets (
    name text NOT NULL,
    sealed text NOT NULL
);
CREATE TABLE public.sessions (
    hash text NOT NULL,
    account_id bigint,
    login text NOT NULL,
    token_sealed text,
    access text NOT NULL,
    checked_at bigint NOT NULL,
    expires_at bigint NOT NULL
);
CREATE TABLE public.settings_versions (
    org_id bigint NOT NULL,
    version bigint NOT NULL,
    toml text NOT NULL,
    paused boolean NOT NULL,
    author text NOT NULL,
    created_at bigint NOT NULL
);
CREATE TABLE public.spends (
    org_id bigint NOT NULL,
    created_at bigint NOT NULL,
    provider text NOT NULL,
    model text NOT NULL,
    input_tokens bigint NOT NULL,
    cache_write_tokens bigint NOT NULL,
    cache_read_tokens bigint NOT NULL,
    output_tokens bigint NOT NULL,
    is_estimated boolean NOT NULL,
    cost_usd double precision
);
CREATE TABLE public.tokens (
    id bigint NOT NULL,
    org_id bigint,
    name text NOT NULL,
    hash text NOT NULL,
    last4 text NOT NULL,
    minter_id bigint,
    minter_login text,
    minter_has_left boolean DEFAULT false NOT NULL,
    checked_at bigint NOT NULL,
    created_at bigint NOT NULL,
    expires_at bigint,
    revoked_at bigint,
    used_at bigint
);
CREATE SEQUENCE public.tokens_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.tokens_id_seq OWNED BY public.tokens.id;
ALTER TABLE ONLY public.changes ALTER COLUMN id SET DEFAULT nextval('public.changes_id_seq'::regclass);
ALTER TABLE ONLY public.contributors ALTER COLUMN id SET DEFAULT nextval('public.contributors_id_seq'::regclass);
ALTER TABLE ONLY public.jobs ALTER COLUMN id SET DEFAULT nextval('public.jobs_id_seq'::regclass);
ALTER TABLE ONLY public.organizations ALTER COLUMN id SET DEFAULT nextval('public.organizations_id_seq'::regclass);
ALTER TABLE ONLY public.repositories ALTER COLUMN id SET DEFAULT nextval('public.repositories_id_seq'::regclass);
ALTER TABLE ONLY public.scores ALTER COLUMN id SET DEFAULT nextval('public.scores_id_seq'::regclass);
ALTER TABLE ONLY public.tokens ALTER COLUMN id SET DEFAULT nextval('public.tokens_id_seq'::regclass);
INSERT INTO public._sqlx_migrations VALUES (1, 'initial', '2026-12-21 16:36:24.413093+00', true, '\x27d1642c1036030fb036820a145040e149badfea112870bded015c14f809afc8041d704e6dc79e4e0876e001338c774a', 139245694);
INSERT INTO public.backfills VALUES (1, 1789948800000, 'listed', 1, 0, 1797870986438);
INSERT INTO public.change_audits VALUES (1, '{"head":"3511b1106b48cf9b5ed5e293597c14cb94090697","base_branch":"main","before":{"score":0,"grade":"F","targets":[],"categories":{"existence":{"earned":0,"max":2},"quality":{"earned":0,"max":28},"grounding":{"earned":0,"max":18},"accuracy":{"earned":0,"max":13},"freshness":{"earned":0,"max":4},"bonus":{"earned":0,"max":9}},"checks":[{"id":"skills_exist","name":"Skills say something","category":"existence","max_points":0,"earned_points":0,"passed":true,"detail":"There are none, which costs nothing."},{"id":"mcp_servers","name":"MCP servers can be loaded","category":"existence","max_points":0,"earned_points":0,"passed":true,"detail":"There are none, which costs nothing."},{"id":"cross_platform_parity","name":"Every tool is told something","category":"existence","max_points":0,"earned_points":0,"passed":true,"detail":"There is only one tool."},{"id":"front_matter_loads","name":"Front matter will load","category":"existence","max_points":0,"earned_points":0,"passed":true,"detail":"No file needs any."},{"id":"size_limits","name":"Files are within the tools'' limits","category":"existence","max_points":2,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"has_executable_content","name":"Commands to run","category":"quality","max_points":12,"earned_points":0,"passed":false,"detail":"The guides give 0 commands; 3 earn every point.","suggestion":"Give the commands that build, test and lint this project.","fix":{"action":"add_code_blocks","data":{"items":[]},"instruction":"Give the commands that build, test and lint this project."}},{"id":"concise_config","name":"Short enough to load every time","category":"quality","max_points":6,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"concreteness","name":"Concrete, not generic","category":"quality","max_points":4,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"no_directory_tree","name":"No drawn directory tree","category":"quality","max_points":2,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"no_duplicate_content","name":"Said once","category":"quality","max_points":2,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"has_structure","name":"Headings and lists","category":"quality","max_points":2,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"project_grounding","name":"The project''s main places are explained","category":"grounding","max_points":12,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"reference_density","name":"Advice points at real things","category":"grounding","max_points":6,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"sources_referenced","name":"Imports and links resolve","category":"grounding","max_points":0,"earned_points":0,"passed":true,"detail":"The guides import and link nothing."},{"id":"references_valid","name":"Named paths exist","category":"accuracy","max_points":10,"earned_points":0,"passed":false,"detail":"The guides name no path.","suggestion":"Name paths that exist, and correct or delete any that do not.","fix":{"action":"fix_references","data":{"items":[]},"instruction":"Name paths that exist, and correct or delete any that do not."}},{"id":"commands_valid","name":"Named commands exist","category":"accuracy","max_points":0,"earned_points":0,"passed":true,"detail":"The guides give no command."},{"id":"copies_in_step","name":"Copies have not drifted apart","category":"accuracy","max_points":3,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"config_drift","name":"Instructions keep up with the code","category":"accuracy","max_points":0,"earned_points":0,"passed":true,"detail":"There is no history to go by."},{"id":"guide_freshness","name":"The main guide is recent","category":"freshness","max_points":0,"earned_points":0,"passed":true,"detail":"There is no history to go by."},{"id":"no_secrets","name":"No credentials","category":"freshness","max_points":0,"earned_points":0,"passed":true,"detail":"There is no configuration to read."},{"id":"permissions_configured","name":"Permissions are narrow","category":"freshness","max_points":4,"earned_points":0,"passed":false,"detail":"No tool''s settings say what an agent may run.","suggestion":"In the tool''s settings, allow only the commands that the guide gives, and deny reading secrets.","fix":{"action":"add_permissions","data":{"items":[]},"instruction":"In the tool''s settings, allow only the commands that the guide gives, and deny reading secrets."}},{"id":"hooks_configured","name":"Checks run by themselves","category":"bonus","max_points":3,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"agents_md_exists","name":"Other tools find AGENTS.md","category":"bonus","max_points":1,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"open_skills_format","name":"Skills follow the open standard","category":"bonus","max_points":0,"earned_points":0,"passed":true,"detail":"There are none, which costs nothing."},{"id":"learned_content","name":"Lessons are written down","category":"bonus","max_points":2,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"model_pinned","name":"A model is chosen","category":"bonus","max_points":1,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"sources_configured","name":"Deeper documents are linked","category":"bonus","max_points":2,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}}]},"after":{"score":16,"grade":"F","targets":["claude","codex"],"categories":{"existence":{"earned":1,"max":20},"quality":{"earned":0,"max":28},"grounding":{"earned":0,"max":18},"accuracy":{"earned":10,"max":17},"freshness":{"earned":6,"max":14},"bonus":{"earned":0,"max":10}},"checks":[{"id":"claude_md_exists","name":"Claude Code has a guide","category":"existence","max_points":4,"earned_points":0,"passed":false,"detail":"Its main file is missing or empty: CLAUDE.md.","suggestion":"Write AGENTS.md, or draft it with `tonnage agents init`, and run `tonnage agents sync` for this tool.","fix":{"action":"create_file","data":{"items":["CLAUDE.md"]},"instruction":"Write AGENTS.md, or draft it with `tonnage agents init`, and run `tonnage agents sync` for this tool: CLAUDE.md."}},{"id":"codex_agents_md_exists","name":"Codex and OpenCode have a guide","category":"existence","max_points":4,"earned_points":1,"passed":false,"detail":"AGENTS.md says too little about this repository.","suggestion":"Write AGENTS.md, or draft it with `tonnage agents init`, and run `tonnage agents sync` for this tool.","fix":{"action":"create_file","data":{"items":[]},"instruction":"Write AGENTS.md, or draft it with `tonnage agents init`, and run `tonnage agents sync` for this tool."}},{"id":"claude_rules_exist","name":"Claude Code''s rules say something","category":"existence","max_points":0,"earned_points":0,"passed":true,"detail":"There are none, which costs nothing."},{"id":"skills_exist","name":"Skills say something","category":"existence","max_points":4,"earned_points":0,"passed":false,"detail":"1 of 1 skill say next to nothing: .claude/skills/ship/SKILL.md.","suggestion":"Write the steps of each empty skill, or delete it.","fix":{"action":"create_skills","data":{"items":[".claude/skills/ship/SKILL.md"]},"instruction":"Write the steps of each empty skill, or delete it: .claude/skills/ship/SKILL.md."}},{"id":"mcp_servers","name":"MCP servers can be loaded","category":"existence","max_points":0,"earned_points":0,"passed":true,"detail":"There are none, which costs nothing."},{"id":"cross_platform_parity","name":"Every tool is told something","category":"existence","max_points":2,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"front_matter_loads","name":"Front matter will load","category":"existence","max_points":4,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"size_limits","name":"Files are within the tools'' limits","category":"existence","max_points":2,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"has_executable_content","name":"Commands to run","category":"quality","max_points":12,"earned_points":0,"passed":false,"detail":"The guides give 0 commands; 3 earn every point.","suggestion":"Give the commands that build, test and lint this project.","fix":{"action":"add_code_blocks","data":{"items":[]},"instruction":"Give the commands that build, test and lint this project."}},{"id":"concise_config","name":"Short enough to load every time","category":"quality","max_points":6,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"concreteness","name":"Concrete, not generic","category":"quality","max_points":4,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"no_directory_tree","name":"No drawn directory tree","category":"quality","max_points":2,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"no_duplicate_content","name":"Said once","category":"quality","max_points":2,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"has_structure","name":"Headings and lists","category":"quality","max_points":2,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"project_grounding","name":"The project''s main places are explained","category":"grounding","max_points":12,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"reference_density","name":"Advice points at real things","category":"grounding","max_points":6,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"sources_referenced","name":"Imports and links resolve","category":"grounding","max_points":0,"earned_points":0,"passed":true,"detail":"The guides import and link nothing."},{"id":"references_valid","name":"Named paths exist","category":"accuracy","max_points":10,"earned_points":10,"passed":true,"detail":"Checked 1 path, and found nothing wrong."},{"id":"commands_valid","name":"Named commands exist","category":"accuracy","max_points":0,"earned_points":0,"passed":true,"detail":"The guides give no command."},{"id":"copies_in_step","name":"Copies have not drifted apart","category":"accuracy","max_points":3,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"config_drift","name":"Instructions keep up with the code","category":"accuracy","max_points":4,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"claude_md_freshness","name":"The main guide is recent","category":"freshness","max_points":4,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"no_secrets","name":"No credentials","category":"freshness","max_points":6,"earned_points":6,"passed":true,"detail":"None in 2 files."},{"id":"permissions_configured","name":"Permissions are narrow","category":"freshness","max_points":4,"earned_points":0,"passed":false,"detail":"No tool''s settings say what an agent may run.","suggestion":"In the tool''s settings, allow only the commands that the guide gives, and deny reading secrets.","fix":{"action":"add_permissions","data":{"items":[]},"instruction":"In the tool''s settings, allow only the commands that the guide gives, and deny reading secrets."}},{"id":"hooks_configured","name":"Checks run by themselves","category":"bonus","max_points":3,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"open_skills_format","name":"Skills follow the open standard","category":"bonus","max_points":2,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"learned_content","name":"Lessons are written down","category":"bonus","max_points":2,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"model_pinned","name":"A model is chosen","category":"bonus","max_points":1,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"sources_configured","name":"Deeper documents are linked","category":"bonus","max_points":2,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}}]}}');
INSERT INTO public.changes VALUES (3, 1, 1, 1, '2', 2, 'merged', 'scored', true, 1797870985000, 1797870986491, 1797870986000, 1797870986000, 13, 50, 'micro', 20, 0, 12, 10, 11, 8, 7, 2, 'anthropic/claude-sonnet-5-5', 1, 'main', '5a6a4259567b3b0ecb7fcd059499df51aaf0dbfa', 'd304202194e36dffa28ce1eb61c360a5ceb4b493', '', 'Ajoute le déjà-vu', 'http://127.0.0.1:41827/acme/api/pull/2', 'ajoute le déjà-vu
');
INSERT INTO public.changes VALUES (1, 1, 1, 1, '1', 1, 'merged', 'scored', true, 1797870985000, 1797870986503, 1797870985000, 1797870985000, 20, 50, 'small', 62, 2, 12, 10, 11, 8, 7, 2, 'anthropic/claude-sonnet-5-5', 1, 'main', '3511b1106b48cf9b5ed5e293597c14cb94090697', 'c4d20f96b25ec2b5b498084969b107549fa7699a', '', 'Add a thing', 'http://127.0.0.1:41827/acme/api/pull/1', 'add a thing
');
INSERT INTO public.changes VALUES (6, 1, 1, 1, '3', 3, 'open', 'waiting', false, 1797870986000, 1797870986639, NULL, NULL, 0, 0, '', 0, 0, 0, 0, 0, 0, 0, 0, '', 1, 'main', '62a2274733ec34e81f318ddf59cbd5df2d5ed87e', NULL, 'Not graded: the model''s account is out of credit or at its spend cap: Your credit balance is too low (HTTP 400). Add credit or raise the cap with the provider. It is graded once that is mended.', 'Add a thing', 'http://127.0.0.1:41827/acme/api/pull/3', 'add a thing
');
INSERT INTO public.contributors VALUES (1, 1, 'github:5000000006', 'writer', 'writer', 'Name of writer', 'http://127.0.0.1:41827/avatars/5000000006', false, 1797870985760);
INSERT INTO public.deliveries VALUES ('d7e0bf6a-0383-40fd-a9bd-01874825c08c', 1797870984807);
INSERT INTO public.deliveries VALUES ('06369a93-5e9e-429c-b4c3-98aad9133e05', 1797870985220);
INSERT INTO public.deliveries VALUES ('6d964385-6ec2-418b-90d5-e080ec3b5eed', 1797870985667);
INSERT INTO public.deliveries VALUES ('1d593fce-419a-4b26-af77-9ddef4ff532c', 1797870985678);
INSERT INTO public.deliveries VALUES ('b6234435-4ff6-4f43-836f-600de1dac1c7', 1797870986166);
INSERT INTO public.deliveries VALUES ('09a33cbb-c5a1-4b4d-b638-006d822531ba', 1797870986176);
INSERT INTO public.deliveries VALUES ('d9a4d182-8efc-40fe-ba1d-db7591b22285', 1797870986209);
INSERT INTO public.deliveries VALUES ('69b40e2f-4953-4619-bd13-01d824cc27d3', 1797870986578);
INSERT INTO public.grades VALUES (1, '624e780e68da71e6889906ad57ccdbc7eb30ba81c70446a99c03a909f2919546', '{"grade":{"rubric":{"scope":{"score":12,"max_score":20,"factors":"What weighs on scope."},"architecture":{"score":10,"max_score":20,"factors":"What weighs on architecture."},"implementation":{"score":11,"max_score":20,"factors":"What weighs on implementation."},"risk":{"score":8,"max_score":20,"factors":"What weighs on risk."},"quality":{"score":7,"max_score":15,"factors":"What weighs on quality."},"perf_security":{"score":2,"max_score":5,"factors":"What weighs on perf_security."}},"summary":"Adds a thing, with care."},"grader":{"provider":"anthropic","model":"claude-sonnet-5-5","input_tokens":5000,"output_tokens":300,"cost_usd":0.0054,"usage_estimated":false,"share_seen":1.0,"reused":false}}');
INSERT INTO public.grades VALUES (1, 'b47557556421cd7770f43efe6c5dd84e96be302520f62b707fda732a3d87777b', '{"grade":{"rubric":{"scope":{"score":12,"max_score":20,"factors":"What weighs on scope."},"architecture":{"score":10,"max_score":20,"factors":"What weighs on architecture."},"implementation":{"score":11,"max_score":20,"factors":"What weighs on implementation."},"risk":{"score":8,"max_score":20,"factors":"What weighs on risk."},"quality":{"score":7,"max_score":15,"factors":"What weighs on quality."},"perf_security":{"score":2,"max_score":5,"factors":"What weighs on perf_security."}},"summary":"Adds a thing, with care."},"grader":{"provider":"anthropic","model":"claude-sonnet-5-5","input_tokens":5000,"output_tokens":300,"cost_usd":0.0054,"usage_estimated":false,"share_seen":1.0,"reused":false}}');
INSERT INTO public.grades VALUES (1, '39bce40cfc075d6f42174825664f8eb5cfd4321af73fe024cae797fc6e370b95', '{"grade":{"rubric":{"scope":{"score":12,"max_score":20,"factors":"What weighs on scope."},"architecture":{"score":10,"max_score":20,"factors":"What weighs on architecture."},"implementation":{"score":11,"max_score":20,"factors":"What weighs on implementation."},"risk":{"score":8,"max_score":20,"factors":"What weighs on risk."},"quality":{"score":7,"max_score":15,"factors":"What weighs on quality."},"perf_security":{"score":2,"max_score":5,"factors":"What weighs on perf_security."}},"summary":"Adds a thing, with care."},"grader":{"provider":"anthropic","model":"claude-sonnet-5-5","input_tokens":5000,"output_tokens":300,"cost_usd":0.0054,"usage_estimated":false,"share_seen":1.0,"reused":false}}');
INSERT INTO public.jobs VALUES (1, 'housekeeping:0:', '{"kind":"housekeeping"}', 0, NULL, 0, 0, 1, 'queued', 1797871104690, NULL, 0, 0, NULL, NULL, 1797870984612);
INSERT INTO public.jobs VALUES (2, 'recovery:0:', '{"kind":"recovery"}', 0, NULL, 0, 0, 1, 'queued', 1797871884746, NULL, 0, 0, NULL, NULL, 1797870984612);
INSERT INTO public.jobs VALUES (13, 'overlap:5000000004:1', '{"kind":"overlap","repo":{"installation":5000000003,"id":5000000004,"name":"acme/api"},"number":1}', 5000000003, 5000000004, 1, 1, 0, 'queued', 1797871001241, NULL, 0, 0, NULL, NULL, 1797870986241);
INSERT INTO public.jobs VALUES (14, 'overlap:5000000004:2', '{"kind":"overlap","repo":{"installation":5000000003,"id":5000000004,"name":"acme/api"},"number":2}', 5000000003, 5000000004, 1, 1, 0, 'queued', 1797871001241, NULL, 0, 0, NULL, NULL, 1797870986241);
INSERT INTO public.jobs VALUES (22, 'pull_request:5000000004:3', '{"kind":"pull_request","repo":{"installation":5000000003,"id":5000000004,"name":"acme/api"},"number":3}', 5000000003, 5000000004, 0, 0, 1, 'waiting', 221845392000000, NULL, 0, 0, 'the model''s account is out of credit or at its spend cap: Your credit balance is too low (HTTP 400). Add credit or raise the cap with the provider', '69b40e2f-4953-4619-bd13-01d824cc27d3', 1797870986578);
INSERT INTO public.marks VALUES ('deliveries checked', 1797870984716);
INSERT INTO public.organizations VALUES (1, 'dad9eeac-f8dd-42b8-a146-f66c8644a4ec', 'acme', 'acme', 5000000001, false, 5000000003, 'active', 1797870984000, NULL, 1, 'anthropic', 'em-nP_hQeS7p6TVYh_Se477wh0SvBcvhqhbPnql6fuEWF4_Wpu5LUuB0uvb4BhWHseSe3Q', '1234', 1797870984807);
INSERT INTO public.posts VALUES (3, '5a6a4259567b3b0ecb7fcd059499df51aaf0dbfa', 5000000008, '3d79e65804657b0113f310303486d74a599dd992e0a0940f77609609032c5d00', false);
INSERT INTO public.posts VALUES (3, 'comment', 5000000009, '681eed67b20dbad11286017cbc95fe225f9946a5e64b403989ef635b4fd02740', false);
INSERT INTO public.posts VALUES (1, '3511b1106b48cf9b5ed5e293597c14cb94090697', 5000000007, '0786bda593a647c22c53fc41d76335869c348280930768da8567b5d3f9f152ce', true);
INSERT INTO public.posts VALUES (6, '62a2274733ec34e81f318ddf59cbd5df2d5ed87e', 5000000010, '66ea906d7c39a082c5cf9bc5da53c362bcea43401211013e2fa9e7cb1857177c', false);
INSERT INTO public.rate_windows VALUES (1, '/api/v1/organization', 1797871046773, 1, 1797957386773, 1);
INSERT INTO public.rate_windows VALUES (1, '/api/v1/pull-requests', 1797871046781, 1, 1797957386781, 1);
INSERT INTO public.rate_windows VALUES (1, '/api/v1/pull-requests/{id}', 1797871046788, 2, 1797957386788, 2);
INSERT INTO public.repositories VALUES (1, 1, 5000000004, 'acme/api', 'acme/api', 'main', '[]', NULL, NULL, true, '{"score":16,"grade":"F","targets":["claude","codex"],"categories":{"existence":{"earned":1,"max":20},"quality":{"earned":0,"max":28},"grounding":{"earned":0,"max":18},"accuracy":{"earned":10,"max":17},"freshness":{"earned":6,"max":14},"bonus":{"earned":0,"max":10}},"checks":[{"id":"claude_md_exists","name":"Claude Code has a guide","category":"existence","max_points":4,"earned_points":0,"passed":false,"detail":"Its main file is missing or empty: CLAUDE.md.","suggestion":"Write AGENTS.md, or draft it with `tonnage agents init`, and run `tonnage agents sync` for this tool.","fix":{"action":"create_file","data":{"items":["CLAUDE.md"]},"instruction":"Write AGENTS.md, or draft it with `tonnage agents init`, and run `tonnage agents sync` for this tool: CLAUDE.md."}},{"id":"codex_agents_md_exists","name":"Codex and OpenCode have a guide","category":"existence","max_points":4,"earned_points":1,"passed":false,"detail":"AGENTS.md says too little about this repository.","suggestion":"Write AGENTS.md, or draft it with `tonnage agents init`, and run `tonnage agents sync` for this tool.","fix":{"action":"create_file","data":{"items":[]},"instruction":"Write AGENTS.md, or draft it with `tonnage agents init`, and run `tonnage agents sync` for this tool."}},{"id":"claude_rules_exist","name":"Claude Code''s rules say something","category":"existence","max_points":0,"earned_points":0,"passed":true,"detail":"There are none, which costs nothing."},{"id":"skills_exist","name":"Skills say something","category":"existence","max_points":4,"earned_points":0,"passed":false,"detail":"1 of 1 skill say next to nothing: .claude/skills/ship/SKILL.md.","suggestion":"Write the steps of each empty skill, or delete it.","fix":{"action":"create_skills","data":{"items":[".claude/skills/ship/SKILL.md"]},"instruction":"Write the steps of each empty skill, or delete it: .claude/skills/ship/SKILL.md."}},{"id":"mcp_servers","name":"MCP servers can be loaded","category":"existence","max_points":0,"earned_points":0,"passed":true,"detail":"There are none, which costs nothing."},{"id":"cross_platform_parity","name":"Every tool is told something","category":"existence","max_points":2,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"front_matter_loads","name":"Front matter will load","category":"existence","max_points":4,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"size_limits","name":"Files are within the tools'' limits","category":"existence","max_points":2,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"has_executable_content","name":"Commands to run","category":"quality","max_points":12,"earned_points":0,"passed":false,"detail":"The guides give 0 commands; 3 earn every point.","suggestion":"Give the commands that build, test and lint this project.","fix":{"action":"add_code_blocks","data":{"items":[]},"instruction":"Give the commands that build, test and lint this project."}},{"id":"concise_config","name":"Short enough to load every time","category":"quality","max_points":6,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"concreteness","name":"Concrete, not generic","category":"quality","max_points":4,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"no_directory_tree","name":"No drawn directory tree","category":"quality","max_points":2,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"no_duplicate_content","name":"Said once","category":"quality","max_points":2,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"has_structure","name":"Headings and lists","category":"quality","max_points":2,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"project_grounding","name":"The project''s main places are explained","category":"grounding","max_points":12,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"reference_density","name":"Advice points at real things","category":"grounding","max_points":6,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"sources_referenced","name":"Imports and links resolve","category":"grounding","max_points":0,"earned_points":0,"passed":true,"detail":"The guides import and link nothing."},{"id":"references_valid","name":"Named paths exist","category":"accuracy","max_points":10,"earned_points":10,"passed":true,"detail":"Checked 1 path, and found nothing wrong."},{"id":"commands_valid","name":"Named commands exist","category":"accuracy","max_points":0,"earned_points":0,"passed":true,"detail":"The guides give no command."},{"id":"copies_in_step","name":"Copies have not drifted apart","category":"accuracy","max_points":3,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"config_drift","name":"Instructions keep up with the code","category":"accuracy","max_points":4,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"claude_md_freshness","name":"The main guide is recent","category":"freshness","max_points":4,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"no_secrets","name":"No credentials","category":"freshness","max_points":6,"earned_points":6,"passed":true,"detail":"None in 2 files."},{"id":"permissions_configured","name":"Permissions are narrow","category":"freshness","max_points":4,"earned_points":0,"passed":false,"detail":"No tool''s settings say what an agent may run.","suggestion":"In the tool''s settings, allow only the commands that the guide gives, and deny reading secrets.","fix":{"action":"add_permissions","data":{"items":[]},"instruction":"In the tool''s settings, allow only the commands that the guide gives, and deny reading secrets."}},{"id":"hooks_configured","name":"Checks run by themselves","category":"bonus","max_points":3,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"open_skills_format","name":"Skills follow the open standard","category":"bonus","max_points":2,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"learned_content","name":"Lessons are written down","category":"bonus","max_points":2,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"model_pinned","name":"A model is chosen","category":"bonus","max_points":1,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}},{"id":"sources_configured","name":"Deeper documents are linked","category":"bonus","max_points":2,"earned_points":0,"passed":false,"detail":"No guide says enough about this repository for this to be judged.","suggestion":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one.","fix":{"action":"write_guide","data":{"items":[]},"instruction":"Write a guide that gives this repository''s real commands and explains its main paths; `tonnage agents init` drafts one."}}]}', 1797870985809);
INSERT INTO public.scores VALUES (1, 1, '3511b1106b48cf9b5ed5e293597c14cb94090697', 0, 'preview', 1797870985360, '{"score":20,"exact_score":20.0,"base_score":50,"summary":"Adds a thing, with care.","rubric":{"scope":{"score":12,"max_score":20,"factors":"What weighs on scope."},"architecture":{"score":10,"max_score":20,"factors":"What weighs on architecture."},"implementation":{"score":11,"max_score":20,"factors":"What weighs on implementation."},"risk":{"score":8,"max_score":20,"factors":"What weighs on risk."},"quality":{"score":7,"max_score":15,"factors":"What weighs on quality."},"perf_security":{"score":2,"max_score":5,"factors":"What weighs on perf_security."}},"effort":{"effective_lines":62,"effective_files":2,"tier":"small","multiplier":0.4,"breadth_bump":false,"ai_only_cap":false,"line_tier":"small"},"files":[{"path":".claude/skills/ship/SKILL.md","status":"added","class":"docs","reason":"prose (.md)","additions":1,"deletions":0,"effective_lines":0,"discounts":{}},{"path":"AGENTS.md","status":"added","class":"ai_artifact","reason":"memory file: **/AGENTS.md","additions":3,"deletions":0,"effective_lines":2,"discounts":{"blank":1}},{"path":"Cargo.lock","status":"added","class":"generated","reason":"lock file","additions":1,"deletions":0,"effective_lines":0,"discounts":{}},{"path":"src/cart.rs","status":"added","class":"code","reason":"source or configuration","additions":60,"deletions":0,"effective_lines":60,"discounts":{}}],"findings":[{"id":"missing_front_matter","path":".claude/skills/ship/SKILL.md","message":"Without front matter this is not an AI artifact. Start it with a line such as \"description: …\" between two lines of three dashes."}],"grader":{"provider":"anthropic","model":"claude-sonnet-5-5","input_tokens":5000,"output_tokens":300,"cost_usd":0.0054,"usage_estimated":false,"share_seen":1.0,"reused":false},"schema_version":"1.0"}');
INSERT INTO public.scores VALUES (2, 3, '5a6a4259567b3b0ecb7fcd059499df51aaf0dbfa', 1, 'merge', 1797870986241, '{"score":13,"exact_score":12.5,"base_score":50,"summary":"Adds a thing, with care.","rubric":{"scope":{"score":12,"max_score":20,"factors":"What weighs on scope."},"architecture":{"score":10,"max_score":20,"factors":"What weighs on architecture."},"implementation":{"score":11,"max_score":20,"factors":"What weighs on implementation."},"risk":{"score":8,"max_score":20,"factors":"What weighs on risk."},"quality":{"score":7,"max_score":15,"factors":"What weighs on quality."},"perf_security":{"score":2,"max_score":5,"factors":"What weighs on perf_security."}},"effort":{"effective_lines":20,"effective_files":1,"tier":"micro","multiplier":0.25,"breadth_bump":false,"ai_only_cap":false,"line_tier":"micro"},"files":[{"path":"src/second.rs","status":"added","class":"code","reason":"source or configuration","additions":20,"deletions":0,"effective_lines":20,"discounts":{}}],"findings":[],"grader":{"provider":"anthropic","model":"claude-sonnet-5-5","input_tokens":5000,"output_tokens":300,"cost_usd":0.0054,"usage_estimated":false,"share_seen":1.0,"reused":false},"schema_version":"1.0"}');
INSERT INTO public.scores VALUES (3, 1, '3511b1106b48cf9b5ed5e293597c14cb94090697', 1, 'rescore', 1797870986503, '{"score":20,"exact_score":20.0,"base_score":50,"summary":"Adds a thing, with care.","rubric":{"scope":{"score":12,"max_score":20,"factors":"What weighs on scope."},"architecture":{"score":10,"max_score":20,"factors":"What weighs on architecture."},"implementation":{"score":11,"max_score":20,"factors":"What weighs on implementation."},"risk":{"score":8,"max_score":20,"factors":"What weighs on risk."},"quality":{"score":7,"max_score":15,"factors":"What weighs on quality."},"perf_security":{"score":2,"max_score":5,"factors":"What weighs on perf_security."}},"effort":{"effective_lines":62,"effective_files":2,"tier":"small","multiplier":0.4,"breadth_bump":false,"ai_only_cap":false,"line_tier":"small"},"files":[{"path":".claude/skills/ship/SKILL.md","status":"added","class":"docs","reason":"prose (.md)","additions":1,"deletions":0,"effective_lines":0,"discounts":{}},{"path":"AGENTS.md","status":"added","class":"ai_artifact","reason":"memory file: **/AGENTS.md","additions":3,"deletions":0,"effective_lines":2,"discounts":{"blank":1}},{"path":"Cargo.lock","status":"added","class":"excluded","reason":"exclude_files: *.lock","additions":1,"deletions":0,"effective_lines":0,"discounts":{}},{"path":"src/cart.rs","status":"added","class":"code","reason":"source or configuration","additions":60,"deletions":0,"effective_lines":60,"discounts":{}}],"findings":[{"id":"missing_front_matter","path":".claude/skills/ship/SKILL.md","message":"Without front matter this is not an AI artifact. Start it with a line such as \"description: …\" between two lines of three dashes."}],"grader":{"provider":"anthropic","model":"claude-sonnet-5-5","input_tokens":5000,"output_tokens":300,"cost_usd":0.0054,"usage_estimated":false,"share_seen":1.0,"reused":false},"schema_version":"1.0"}');
INSERT INTO public.secrets VALUES ('key-proof', 'BpsiLBew9rM8fwP4VnSt46bBvW9BzqbrpNXPxg');
INSERT INTO public.settings_versions VALUES (1, 1, 'artifact_patterns = []
extended_artifacts = false
exclude_files = ["*.lock"]
exclude_titles = [''Revert "*'']
exclude_labels = []
exclude_authors = [
    "dependabot[bot]",
    "renovate[bot]",
]
discount_mechanical = true
guidelines = "Café"
paused = false
score_on_open = true
score_forks_on_open = false
score_direct_commits = false
post_comment = true
integration_branches = []
model = ""
monthly_budget_usd = 0.0
leaderboards = true
', false, 'operator', 1797870985901);
INSERT INTO public.spends VALUES (1, 1797870985342, 'anthropic', 'claude-sonnet-5-5', 1000, 0, 4000, 300, false, 0.0054);
INSERT INTO public.spends VALUES (1, 1797870986232, 'anthropic', 'claude-sonnet-5-5', 1000, 0, 4000, 300, false, 0.0054);
INSERT INTO public.spends VALUES (1, 1797870986494, 'anthropic', 'claude-sonnet-5-5', 1000, 0, 4000, 300, false, 0.0054);
INSERT INTO public.tokens VALUES (1, 1, 'kept', '0ef822c427198c6d7280310f883731a4244483572cd2756a43dcaf73d09e03ad', '0804', NULL, NULL, false, 1797870986758, 1797870986758, NULL, NULL, 1797870986775);
SELECT pg_catalog.setval('public.changes_id_seq', 6, true);
SELECT pg_catalog.setval('public.contributors_id_seq', 1, true);
SELECT pg_catalog.setval('public.jobs_id_seq', 22, true);
SELECT pg_catalog.setval('public.organizations_id_seq', 1, true);
SELECT pg_catalog.setval('public.repositories_id_seq', 1, true);
SELECT pg_catalog.setval('public.scores_id_seq', 3, true);
SELECT pg_catalog.setval('public.tokens_id_seq', 1, true);
ALTER TABLE ONLY public._sqlx_migrations
    ADD CONSTRAINT _sqlx_migrations_pkey PRIMARY KEY (version);
ALTER TABLE ONLY public.backfills
    ADD CONSTRAINT backfills_pkey PRIMARY KEY (repo_id);
ALTER TABLE ONLY public.change_audits
    ADD CONSTRAINT change_audits_pkey PRIMARY KEY (change_id);
ALTER TABLE ONLY public.changes
    ADD CONSTRAINT changes_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.changes
    ADD CONSTRAINT changes_repo_id_reference_key UNIQUE (repo_id, reference);
ALTER TABLE ONLY public.contributors
    ADD CONSTRAINT contributors_org_id_identity_key UNIQUE (org_id, identity);
ALTER TABLE ONLY public.contributors
    ADD CONSTRAINT contributors_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.deliveries
    ADD CONSTRAINT deliveries_pkey PRIMARY KEY (guid);
ALTER TABLE ONLY public.erasures
    ADD CONSTRAINT erasures_pkey PRIMARY KEY (account_id);
ALTER TABLE ONLY public.grades
    ADD CONSTRAINT grades_pkey PRIMARY KEY (org_id, fingerprint);
ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT jobs_key_key UNIQUE (key);
ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT jobs_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.login_links
    ADD CONSTRAINT login_links_pkey PRIMARY KEY (hash);
ALTER TABLE ONLY public.marks
    ADD CONSTRAINT marks_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.organizations
    ADD CONSTRAINT organizations_account_id_key UNIQUE (account_id);
ALTER TABLE ONLY public.organizations
    ADD CONSTRAINT organizations_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.organizations
    ADD CONSTRAINT organizations_slug_key UNIQUE (slug);
ALTER TABLE ONLY public.posts
    ADD CONSTRAINT posts_pkey PRIMARY KEY (change_id, place);
ALTER TABLE ONLY public.rate_windows
    ADD CONSTRAINT rate_windows_pkey PRIMARY KEY (org_id, endpoint);
ALTER TABLE ONLY public.repositories
    ADD CONSTRAINT repositories_github_id_org_id_key UNIQUE (github_id, org_id);
ALTER TABLE ONLY public.repositories
    ADD CONSTRAINT repositories_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.scores
    ADD CONSTRAINT scores_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.secrets
    ADD CONSTRAINT secrets_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.sessions
    ADD CONSTRAINT sessions_pkey PRIMARY KEY (hash);
ALTER TABLE ONLY public.settings_versions
    ADD CONSTRAINT settings_versions_pkey PRIMARY KEY (org_id, version);
ALTER TABLE ONLY public.tokens
    ADD CONSTRAINT tokens_hash_key UNIQUE (hash);
ALTER TABLE ONLY public.tokens
    ADD CONSTRAINT tokens_pkey PRIMARY KEY (id);
CREATE INDEX changes_by_contributor ON public.changes USING btree (org_id, contributor_id, merged_at, id) WHERE counted;
CREATE INDEX changes_by_head ON public.changes USING btree (repo_id, head_sha) WHERE counted;
CREATE INDEX changes_by_merge ON public.changes USING btree (repo_id, merge_sha) WHERE (merge_sha IS NOT NULL);
CREATE INDEX changes_by_repository ON public.changes USING btree (org_id, repo_id, merged_at, id) WHERE counted;
CREATE INDEX changes_by_state ON public.changes USING btree (org_id, counted, updated_at);
CREATE INDEX changes_by_time ON public.changes USING btree (org_id, merged_at, id) WHERE counted;
CREATE INDEX contributors_by_login ON public.contributors USING btree (org_id, login_key);
CREATE INDEX deliveries_by_time ON public.deliveries USING btree (received_at);
CREATE INDEX jobs_in_turn ON public.jobs USING btree (lane, tenant, run_at);
CREATE INDEX jobs_waiting ON public.jobs USING btree (tenant) WHERE (state = 'waiting'::text);
CREATE INDEX organizations_by_installation ON public.organizations USING btree (installation_id);
CREATE INDEX posts_by_place ON public.posts USING btree (place);
CREATE INDEX repositories_by_name ON public.repositories USING btree (org_id, name_key);
CREATE INDEX scores_by_change ON public.scores USING btree (change_id, id);
CREATE INDEX spends_by_time ON public.spends USING btree (org_id, created_at);
CREATE UNIQUE INDEX tokens_by_name ON public.tokens USING btree (org_id, name) WHERE (revoked_at IS NULL);
ALTER TABLE ONLY public.backfills
    ADD CONSTRAINT backfills_repo_id_fkey FOREIGN KEY (repo_id) REFERENCES public.repositories(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.change_audits
    ADD CONSTRAINT change_audits_change_id_fkey FOREIGN KEY (change_id) REFERENCES public.changes(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.changes
    ADD CONSTRAINT changes_org_id_fkey FOREIGN KEY (org_id) REFERENCES public.organizations(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.contributors
    ADD CONSTRAINT contributors_org_id_fkey FOREIGN KEY (org_id) REFERENCES public.organizations(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.grades
    ADD CONSTRAINT grades_org_id_fkey FOREIGN KEY (org_id) REFERENCES public.organizations(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.posts
    ADD CONSTRAINT posts_change_id_fkey FOREIGN KEY (change_id) REFERENCES public.changes(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.rate_windows
    ADD CONSTRAINT rate_windows_org_id_fkey FOREIGN KEY (org_id) REFERENCES public.organizations(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.repositories
    ADD CONSTRAINT repositories_org_id_fkey FOREIGN KEY (org_id) REFERENCES public.organizations(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.scores
    ADD CONSTRAINT scores_change_id_fkey FOREIGN KEY (change_id) REFERENCES public.changes(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.settings_versions
    ADD CONSTRAINT settings_versions_org_id_fkey FOREIGN KEY (org_id) REFERENCES public.organizations(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.spends
    ADD CONSTRAINT spends_org_id_fkey FOREIGN KEY (org_id) REFERENCES public.organizations(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.tokens
    ADD CONSTRAINT tokens_org_id_fkey FOREIGN KEY (org_id) REFERENCES public.organizations(id) ON DELETE SET NULL;

use jiff::civil::date;

use super::validate::{MAX_DEPTH, MAX_MEMBERSHIPS};
use super::*;
use crate::app::access::for_operator;
use crate::app::people::{self, Correction};
use crate::clock::Clock;
use crate::config::{Database, KeySource, StorageConfig};
use crate::model::{AccountId, ContributorId, Identity, MemberDefinition, MemberPeriod};

const CANONICAL_FILE: &str = "[[teams]]\nname = \"Café\"\nmembers = [\n    { username = \"one\" },\n    \
    { username = \"two\", from = 2026-03-01, to = 2026-06-30 },\n]\n";

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let crlf = CANONICAL_FILE.replace('\n', "\r\n");
    let with_bom = format!("\u{feff}{crlf}");
    let files: [Vec<u8>; 7] = [
        CANONICAL_FILE.into(),
        CANONICAL_FILE.replace('\n', "\r").into(),
        CANONICAL_FILE.replace('é', "e\u{301} ").into(),
        with_bom.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        crlf.chars().map(|c| c as u8).collect(),
        with_bom.into(),
        "[[teams]]\nname = 'Café'\nparent = ''\n[[teams.members]]\nusername = '@one'\nto = ''\n\
         [[teams.members]]\nusername = 'two'\nfrom = '2026-03-01'\nto = \"2026-06-30\""
            .into(),
    ];
    for (index, bytes) in files.iter().enumerate() {
        assert_eq!(
            file::print(&file::parse(bytes).unwrap()),
            CANONICAL_FILE,
            "file {index}"
        );
    }
}

#[test]
fn errors_name_the_line_and_the_fix() {
    let error = |line: &str| {
        let text = format!("[[teams]]\n{line}");
        file::parse(text.as_bytes()).unwrap_err().to_string()
    };
    let member = |fields| error(&format!("name = 'A'\nmembers = [{{ {fields} }}]"));
    let errors = [
        error("parent = 'B'"),
        error("name = “A”"),
        error("name = 7"),
        error("name = 'no Team'"),
        error("name = 'Web, mobile'"),
        error("name = 'A'\nmember = []"),
        error("name = 'A'\nmembers = 'one, two'"),
        member("login = 'one'"),
        member("username = 'one', from = '03/04/2026'"),
        member("username = 'one', from = 2026-02-30"),
        member("username = 'one', from = 2026-03-01T09:00:00Z"),
        member("username = 'one', from = 2026-03-02, to = 2026-03-01"),
    ];
    insta::assert_snapshot!(errors.join("\n"));
}

fn numbered_team(number: usize) -> TeamDefinition {
    TeamDefinition {
        name: number.to_string(),
        ..TeamDefinition::default()
    }
}

#[test]
fn the_number_of_teams_is_limited() {
    let teams: Vec<TeamDefinition> = (0..=MAX_TEAMS).map(numbered_team).collect();
    validate(&teams[1..]).unwrap();
    assert_eq!(
        validate(&teams).unwrap_err().to_string(),
        "too many teams: 2001, and the limit is 2000"
    );
}

#[test]
fn the_number_of_memberships_is_limited() {
    let member = MemberDefinition::manual("one".to_owned(), MemberPeriod::default());
    let mut teams = [numbered_team(0)];
    teams[0].members = vec![member.clone(); MAX_MEMBERSHIPS];
    validate(&teams).unwrap();
    teams[0].members.push(member);
    assert_eq!(
        validate(&teams).unwrap_err().to_string(),
        "too many memberships: 50001, and the limit is 50000"
    );
}

#[test]
fn nesting_is_limited() {
    let nested = |number: usize| TeamDefinition {
        parent: number.checked_sub(1).map(|parent| parent.to_string()),
        ..numbered_team(number)
    };
    let teams: Vec<TeamDefinition> = (0..=MAX_DEPTH).map(nested).collect();
    validate(&teams[..MAX_DEPTH]).unwrap();
    assert_eq!(
        validate(&teams).unwrap_err().to_string(),
        "the team \"20\" is nested more than 20 levels deep"
    );
}

struct Fixture {
    admin: AdminAccess,
    _folder: tempfile::TempDir,
}

impl Fixture {
    async fn with_member(username: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let config = StorageConfig {
            max_individual_figures: Default::default(),
            database: Database::Sqlite(folder.path().join("tonnage.db")),
            key: KeySource::Given("key".into()),
        };
        let store = Store::open(&config, Clock::default()).await.unwrap();
        let admin = for_operator(
            &store,
            store.find_or_create_local_org("acme").await.unwrap(),
        )
        .await
        .unwrap();
        let text = format!("teams = [{{ name = 'A', members = ['{username}'] }}]");
        set(&admin, file::parse(text.as_bytes()).unwrap())
            .await
            .unwrap();
        Self {
            admin,
            _folder: folder,
        }
    }

    async fn add_person(&self, account: i64, login: &str) -> ContributorId {
        let store = self.admin.store();
        let org = self.admin.org().id;
        let identity = Identity::from_github_account(AccountId(account), login, None, false);
        let mut tx = store.begin().await.unwrap();
        let saved = tx.save_identity(org, &identity).await.unwrap();
        tx.commit().await.unwrap();
        people::refresh(store, org).await.unwrap();
        saved.id
    }

    async fn correct(&self, correction: Correction) {
        people::correct(&self.admin, &correction).await.unwrap();
    }

    async fn is_member(&self, person: ContributorId) -> bool {
        let teams = self.admin.scope().teams().await.unwrap();
        !teams.teams_of(person, date(2026, 1, 1)).is_empty()
    }
}

#[tokio::test]
async fn a_membership_follows_a_join_and_a_split() {
    let fixture = Fixture::with_member("ada-work").await;
    let personal = fixture.add_person(1, "ada").await;
    let work = fixture.add_person(2, "ada-work").await;
    assert!(fixture.is_member(work).await);
    assert!(!fixture.is_member(personal).await);

    let join = Correction::Join {
        username: "ada".to_owned(),
        others: vec!["ada-work".to_owned()],
    };
    fixture.correct(join).await;
    assert!(fixture.is_member(personal).await);

    fixture
        .correct(Correction::Split {
            username: "ada-work".to_owned(),
        })
        .await;
    assert!(fixture.is_member(work).await);
    assert!(!fixture.is_member(personal).await);
}

use anyhow::Result;

use super::console::{confirm, note, print, print_json};
use super::erasure;
use super::options::OrgOption;
use crate::app::access;
use crate::app::people::{self, Correction, PeopleList};
use crate::config::Vars;
use crate::render::terminal::table;
use crate::render::words::plain;
use crate::store::BotOverride;
use crate::text::pluralize;

/// List people, correct their identities, and export or erase one person's data
#[derive(clap::Subcommand)]
#[command(after_help = "Example:\n  tonnage people list --org local")]
pub enum Command {
    /// List people, their identities, and suggested joins
    #[command(after_help = "Example:\n  tonnage people list --org local --json")]
    List {
        #[command(flatten)]
        org: OrgOption,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Make several usernames one person, for all past and future work
    #[command(after_help = "Example:\n  tonnage people join --org local ada-king ada aking")]
    Join {
        #[command(flatten)]
        org: OrgOption,
        /// The username to keep
        username: String,
        /// The usernames to join into it; they keep working in links and in the API
        #[arg(value_name = "OTHER", required = true)]
        others: Vec<String>,
    },
    /// Undo a join; imports will not join the two again
    #[command(after_help = "Example:\n  tonnage people split --org local aking")]
    Split {
        #[command(flatten)]
        org: OrgOption,
        /// The username that was joined into another
        other: String,
    },
    /// Mark someone as a bot or a person
    #[command(after_help = "Example:\n  tonnage people mark --org local releases bot")]
    Mark {
        #[command(flatten)]
        org: OrgOption,
        username: String,
        #[arg(value_enum)]
        kind: PersonKind,
    },
    /// Set the name that is shown for a person
    #[command(after_help = "Example:\n  tonnage people rename --org local aking Ada")]
    Rename {
        #[command(flatten)]
        org: OrgOption,
        username: String,
        /// Leave it out to restore the name from git or GitHub
        name: Option<String>,
    },
    /// Print everything that is stored about a person, as JSON
    #[command(after_help = "Example:\n  tonnage people export --org local aking > aking.json")]
    Export {
        #[command(flatten)]
        org: OrgOption,
        username: String,
    },
    /// Permanently remove a person's names, titles and descriptions
    ///
    /// Their scores stay in the totals under an anonymous author, and later imports and webhooks
    /// do not bring them back. Join all of their identities first.
    #[command(after_help = "Example:\n  tonnage people erase --org local aking --yes")]
    Erase {
        #[command(flatten)]
        org: OrgOption,
        username: String,
        /// Do not ask for confirmation
        #[arg(long, short)]
        yes: bool,
    },
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum PersonKind {
    Bot,
    Person,
    /// Remove the mark, and detect it automatically
    Auto,
}

pub async fn run(command: Command, vars: &Vars) -> Result<()> {
    let (org, correction, message) = match command {
        Command::List { org, json } => {
            let (store, org) = org.open(vars).await?;
            let list = people::list(&access::for_operator(&store, org.clone()).await?).await?;
            return if json {
                print_json(&list)
            } else {
                print(format_people(&list, &org.slug))
            };
        }
        Command::Export { org, username } => {
            let (store, org) = org.open(vars).await?;
            let admin = access::for_operator(&store, org).await?;
            return print_json(&people::export(&admin, &username).await?);
        }
        Command::Erase { org, username, yes } => return erase(&org, &username, yes, vars).await,
        Command::Join {
            org,
            username,
            others,
        } => (org, Correction::Join { username, others }, "Joined."),
        Command::Split { org, other } => (org, Correction::Split { username: other }, "Split."),
        Command::Rename {
            org,
            username,
            name,
        } => (org, Correction::Rename { username, name }, "Renamed."),
        Command::Mark {
            org,
            username,
            kind,
        } => {
            let mark = match kind {
                PersonKind::Bot => Some(BotOverride::Bot),
                PersonKind::Person => Some(BotOverride::Person),
                PersonKind::Auto => None,
            };
            (
                org,
                Correction::SetBotOverride { username, mark },
                "Marked.",
            )
        }
    };
    let (store, org) = org.open(vars).await?;
    match people::correct(&access::for_operator(&store, org).await?, &correction).await? {
        0 => note(message),
        recredited => note(format_args!(
            "{message} Re-credited {}.",
            pluralize(recredited, "change")
        )),
    }
    Ok(())
}

async fn erase(org: &OrgOption, username: &str, yes: bool, vars: &Vars) -> Result<()> {
    let (store, org) = org.open(vars).await?;
    let erasure_key = org.people_erasure_key();
    let admin = access::for_operator(&store, org).await?;
    let is_known = people::current_username(&admin, username.trim().trim_start_matches('@'))
        .await?
        .is_some();
    // An earlier run erased the rows, and stopped before it had rewritten the file.
    if !is_known && store.is_deletion_unfinished(&erasure_key).await? {
        return erasure::finish(store, &erasure_key, "Finished the earlier erasure", vars).await;
    }
    if is_known {
        confirm(
            yes,
            &format!("Erase {}? This cannot be undone.", plain(username)),
        )?;
    }
    let anonymous_username = people::erase(&admin, username).await?;
    erasure::finish(
        store,
        &erasure_key,
        &format!("Erased. The work now counts under {anonymous_username}"),
        vars,
    )
    .await
}

/// Limits a name's length, because one long name would widen every row of the table.
fn shorten(name: &str) -> String {
    match name.char_indices().nth(40) {
        Some((end, _)) => format!("{}…", &name[..end]),
        None => name.to_owned(),
    }
}

fn format_people(list: &PeopleList, slug: &str) -> String {
    if list.people.is_empty() {
        return format!("{slug} has no people yet.\n");
    }
    let mut rows = Vec::new();
    for person in &list.people {
        for identity in &person.identities {
            let cells = match identity.reason() {
                None => [
                    person.username.clone(),
                    shorten(person.name()),
                    person
                        .changes
                        .map_or("hidden".to_owned(), |changes| changes.to_string()),
                    identity.label.clone(),
                    if person.is_bot { "bot" } else { "" }.to_owned(),
                ],
                Some(reason) => [
                    format!("  + {}", identity.username),
                    shorten(identity.names.first().map_or("", String::as_str)),
                    String::new(),
                    identity.label.clone(),
                    reason.to_owned(),
                ],
            };
            rows.push(cells.iter().map(|cell| plain(cell)).collect());
        }
    }
    let mut text = table(&["Username", "Name", ">Changes", "Identity", "Note"], rows);
    if !list.suggestions.is_empty() {
        let rows = (list.suggestions.iter()).map(|suggestion| {
            vec![
                plain(&suggestion.username),
                plain(&suggestion.other),
                suggestion.reason.to_owned(),
            ]
        });
        text += &format!(
            "\nSuggested joins. To accept one, run `tonnage people join --org {slug} USERNAME OTHER`.\n"
        );
        text += &table(&["Username", "Other", "Why"], rows);
    }
    text
}

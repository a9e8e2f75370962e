use anyhow::Result;

use super::Reported;
use super::console::{self, print};
use crate::clock::Clock;
use crate::config::{ServerConfig, Vars};
use crate::github::manifest::{self, Lack};
use crate::github::payloads::Installation;
use crate::jobs::Context;
use crate::llm::{Ledger, Models, Stop, Usage};
use crate::report::terminal::{BAD, GOOD, WARN, hanging, styled};
use crate::report::words::dollars;
use crate::scoring::text::count;
use crate::store::JobState;
use crate::{llm, net};

/// Check the database, the GitHub App and the model, and say how to mend what is wrong
///
/// Run it with the server's variables. It makes one tiny call to each configured model.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  tonnage doctor")]
pub struct Args {}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
enum Health {
    #[default]
    Good,
    Doubtful,
    Bad,
}

#[derive(Default)]
struct Examination {
    worst: Health,
}

impl Examination {
    fn say(&mut self, health: Health, subject: &str, text: impl AsRef<str>) -> Result<()> {
        self.worst = self.worst.max(health);
        let mark = match health {
            Health::Good => styled(GOOD, "ok  "),
            Health::Doubtful => styled(WARN, "note"),
            Health::Bad => styled(BAD, "FAIL"),
        };
        print(hanging(&format!("{mark}  {subject:<9} "), text.as_ref()))
    }

    fn lacks(&mut self, lacks: Vec<Lack>, what: &str, fix: &str) -> Result<()> {
        for Lack { name, needed_for } in lacks {
            let health = needed_for.map_or(Health::Bad, |_| Health::Doubtful);
            self.say(
                health,
                "GitHub",
                format!(
                    "{what} {name}, which {} needs. {fix}",
                    needed_for.unwrap_or("scoring")
                ),
            )?;
        }
        Ok(())
    }

    async fn github(&mut self, context: &Context) -> Result<()> {
        let Some(app) = context.app().await? else {
            return self.say(Health::Doubtful, "GitHub", "There is no App yet. Run `tonnage serve` and open /setup, or set the TONNAGE_GITHUB_ variables.");
        };
        let (info, installations) = match futures_util::try_join!(app.info(), app.installations()) {
            Ok(both) => both,
            Err(error) => {
                let fix = "Check that TONNAGE_GITHUB_APP_ID and TONNAGE_GITHUB_PRIVATE_KEY are of one App, TONNAGE_GITHUB_API_URL, and this machine's clock.";
                return self.say(Health::Bad, "GitHub", format!("{error}. {fix}"));
            }
        };
        self.say(
            Health::Good,
            "GitHub",
            format!(
                "The key fits the App {}, which has {}.",
                info.name,
                count(installations.len(), "installation")
            ),
        )?;
        let settings = "Add it under Permissions & events in the App's settings.";
        let missing = manifest::lacking_permissions(&info.permissions);
        for Installation {
            account,
            suspended_at,
            permissions,
            ..
        } in &installations
        {
            let name = account
                .as_ref()
                .map_or("an enterprise", |account| &account.login);
            if suspended_at.is_some() {
                self.say(Health::Doubtful, "GitHub", format!("The installation on {name} is suspended. Its owner can end that in its settings."))?;
            } else if !permissions.is_empty() {
                let unaccepted = manifest::lacking_permissions(permissions)
                    .into_iter()
                    .filter(|lack| !missing.contains(lack));
                self.lacks(
                    unaccepted.collect(),
                    &format!("{name} has not granted"),
                    "Its owner must accept the App's new permissions.",
                )?;
            }
        }
        self.lacks(missing, "The App lacks the permission", settings)?;
        self.lacks(
            manifest::lacking_events(&info.events),
            "The App does not get the event",
            settings,
        )?;
        if installations.is_empty() {
            self.say(
                Health::Doubtful,
                "GitHub",
                format!(
                    "Install it from {}.",
                    info.html_url.as_deref().unwrap_or("its page")
                ),
            )?;
        }
        if app.credentials.oauth.is_none() {
            self.say(Health::Doubtful, "GitHub", "Only the operator can sign in. Set TONNAGE_GITHUB_CLIENT_ID and TONNAGE_GITHUB_CLIENT_SECRET for everyone else.")?;
        }
        if context
            .config
            .public_url()
            .parse()
            .is_ok_and(|url| net::is_loopback(&url))
        {
            self.say(Health::Doubtful, "GitHub", "Links in check runs point to this machine. Set TONNAGE_PUBLIC_URL to the address that people use.")?;
        }
        Ok(())
    }

    /// A real call, since only that shows missing credit.
    async fn model(&mut self, whose: &str, models: &Models) -> Result<()> {
        for model in [models.first()].into_iter().chain(models.fallbacks()) {
            let mut request = models.request(
                model,
                "This is a check of the connection.".to_owned(),
                "Reply with the word ok.".to_owned(),
            );
            request.max_output_tokens = 64;
            let (name, mut pieces) = (
                format!("{whose}{model} through {}", models.registration.name),
                0_usize,
            );
            match models
                .ask(&request, Some(&mut |_| pieces += 1), &mut Ledger::default())
                .await
            {
                Ok(llm::Reply {
                    stop: Stop::Refused(why),
                    ..
                }) => self.say(
                    Health::Doubtful,
                    "Model",
                    format!("{name} declined a harmless request: {why}."),
                )?,
                Ok(_) => self.say(
                    Health::Good,
                    "Model",
                    format!("{name} streamed an answer in {}.", count(pieces, "piece")),
                )?,
                Err(failure) => self.say(
                    Health::Bad,
                    "Model",
                    format!("{name}: {failure}. {}", failure.kind.remedy()),
                )?,
            }
            if models.cost_usd(model.as_str(), Usage::default()).is_none() {
                self.say(Health::Doubtful, "Model", format!("The price of {model} is unknown, so budgets do not count it. Give it in TONNAGE_MODELS_FILE."))?;
            }
        }
        Ok(())
    }

    async fn organizations(&mut self, context: &Context) -> Result<()> {
        for org in context.store.orgs().await? {
            let current = context.store.settings(&org).await?;
            let settings = current.settings();
            if let Some(models) = context
                .models(&org, settings)?
                .filter(|_| org.key_provider.is_some() || !settings.model.is_empty())
            {
                self.model(&format!("For {}, ", org.slug), &models).await?;
            }
            let spent: f64 = context
                .store
                .spend_this_month(org.id)
                .await?
                .iter()
                .map(|spend| spend.cost_usd)
                .sum();
            if settings.monthly_budget_usd > 0.0 && spent >= settings.monthly_budget_usd {
                self.say(
                    Health::Doubtful,
                    "Budget",
                    format!(
                        "{} has spent {} this month, which is all of its monthly_budget_usd.",
                        org.slug,
                        dollars(spent)
                    ),
                )?;
            }
        }
        for (state, cause, jobs) in context.store.job_causes().await? {
            let health = if state == JobState::Waiting {
                Health::Bad
            } else {
                Health::Doubtful
            };
            self.say(
                health,
                "Jobs",
                format!(
                    "{} {state}: {cause}. The organization's Jobs page can retry them.",
                    count(jobs, "job")
                ),
            )?;
        }
        Ok(())
    }
}

pub async fn run(Args {}: Args, vars: &Vars) -> Result<()> {
    let mut examination = Examination::default();
    match async {
        Context::open(
            vars,
            ServerConfig::from_vars(vars)?,
            Clock::default(),
            llm::Audience::Person,
        )
        .await
    }
    .await
    {
        Err(error) => examination.say(Health::Bad, "Start", console::explain(&error))?,
        Ok(context) => {
            let orgs = count(context.store.orgs().await?.len(), "organization");
            examination.say(
                Health::Good,
                "Database",
                format!(
                    "{}, with {orgs}. The secret key fits.",
                    context.store.describe()
                ),
            )?;
            examination.github(&context).await?;
            match &context.llm.models {
                Some(models) => examination.model("", models).await?,
                None => examination.say(Health::Doubtful, "Model", "None is configured, so scores are estimates. Set a key such as ANTHROPIC_API_KEY.")?,
            }
            examination.organizations(&context).await?;
        }
    }
    if examination.worst == Health::Bad {
        Err(Reported.into())
    } else {
        Ok(())
    }
}

//! The state that the workers, the web server and some commands share.

use std::collections::HashMap;
use std::sync::Arc;

use parking_lot::Mutex;
use secrecy::ExposeSecret;
use tokio::sync::Notify;

use super::model_breaker::ModelBreaker;
use super::work_details::{WorkClassifier, load_ai_tools};
use crate::clock::Clock;
use crate::config::{ServerConfig, StorageConfig, Vars};
use crate::crypto;
use crate::github::{App, Credentials, Hosts, StoredCredentials, Transport};
use crate::llm::{Models, Registration, RunMode, Setup};
use crate::metrics::Metrics;
use crate::model::{ChangeId, Org, OrgId, Settings};
use crate::store::{Store, StoreError};
use crate::work::AiTools;

pub struct Context {
    pub store: Store,
    pub config: ServerConfig,
    pub vars: Vars,
    /// GitHub's base URLs.
    pub hosts: Hosts,
    /// The HTTP transport that all clients of GitHub's API share.
    pub api: Arc<Transport>,
    /// The server's model configuration. [`Self::models`] applies an organization's own key.
    pub llm: Setup,
    pub ai_tools: Arc<AiTools>,
    pub metrics: Metrics,
    /// Tells this process's worker that a job may be due. Other processes poll.
    pub wake: Notify,
    app: Mutex<Option<Arc<App>>>,
    /// The provider built with each organization's own key, and a hash of that key.
    org_models: Mutex<HashMap<OrgId, (String, Models)>>,
    pub model_breaker: ModelBreaker,
}

impl Context {
    /// Checks every variable before it touches the database.
    pub async fn open(
        vars: &Vars,
        config: ServerConfig,
        clock: Clock,
        mode: RunMode,
    ) -> anyhow::Result<Self> {
        let storage = StorageConfig::from_vars(vars)?;
        let hosts = Hosts::from_vars(vars)?;
        let llm = Setup::from_vars(vars, mode)?;
        let ai_tools = load_ai_tools(vars)?;
        let api = Arc::new(Transport::new(vars, &hosts.api, clock.clone())?);
        let context = Self {
            store: Store::open(&storage, clock).await?,
            config,
            vars: vars.clone(),
            hosts,
            api,
            llm,
            ai_tools,
            metrics: Metrics::default(),
            wake: Notify::new(),
            app: Mutex::default(),
            org_models: Mutex::default(),
            model_breaker: ModelBreaker::default(),
        };
        context.load_app().await?;
        Ok(context)
    }

    /// Returns the GitHub App. Until there is one, each call checks the database, because another
    /// process may have set it up.
    pub async fn app(&self) -> Result<Option<Arc<App>>, StoreError> {
        let cached = self.app.lock().clone();
        match cached {
            Some(app) => Ok(Some(app)),
            None => self.load_app().await,
        }
    }

    pub async fn load_app(&self) -> Result<Option<Arc<App>>, StoreError> {
        let stored: Option<StoredCredentials> = self.store.app_credentials().await?;
        let credentials = Credentials::resolve(&self.vars, stored.as_ref());
        let credentials =
            credentials.map_err(|error| StoreError::InvalidInput(error.to_string()))?;
        let app = credentials.map(|credentials| App::new(credentials, self.api.clone()));
        self.app.lock().clone_from(&app);
        Ok(app)
    }

    /// Returns the models that grade for this organization, or `None` if the estimator does.
    pub fn models(&self, org: &Org, settings: &Settings) -> Result<Option<Models>, StoreError> {
        let Some((provider, key)) = self.store.model_key(org)? else {
            return Ok(self
                .llm
                .models
                .clone()
                .map(|models| models.with_model(&settings.model)));
        };
        let hash = crypto::sha256_hex(format!("{provider} {}", key.expose_secret()));
        let mut org_models = self.org_models.lock();
        let models = match org_models
            .get(&org.id)
            .filter(|(cached, _)| *cached == hash)
        {
            Some((_, models)) => models.clone(),
            None => {
                let registration = Registration::find(provider)
                    .ok_or_else(|| StoreError::Unreadable(format!("the provider {provider}")))?;
                let models = self
                    .llm
                    .with_key(registration, &key)
                    .map_err(|error| StoreError::InvalidInput(error.to_string()))?;
                org_models.insert(org.id, (hash, models.clone()));
                self.model_breaker.close(org.id);
                models
            }
        };
        Ok(Some(models.with_model(&settings.model)))
    }

    pub fn work_classifier<'a>(&'a self, settings: &'a Settings) -> WorkClassifier<'a> {
        let tools = &self.ai_tools;
        WorkClassifier { settings, tools }
    }

    /// Returns the public URL of a change's page.
    pub fn change_url(&self, org: &Org, change: ChangeId) -> String {
        format!(
            "{}/orgs/{}/pull-requests/{change}",
            self.config.public_url(),
            org.slug
        )
    }
}

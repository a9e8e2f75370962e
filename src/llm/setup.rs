//! The configured provider with its models, windows and prices.

use std::sync::Arc;

use secrecy::{ExposeSecret, SecretString};

use super::catalogue::Catalogue;
use super::limits::{LimitsCache, WINDOW_RANGE};
use super::model_name;
use super::providers::{Billing, PROVIDERS, Registration, RunMode, SERVER_KEY_VARIABLES};
use super::{
    Failure, Ledger, ModelId, OnText, Provider, Reply, Request, Spend, Usage, estimate_tokens,
};
use crate::config::{ConfigError, Vars};
use crate::scoring::Grader;

const DEFAULT_WINDOW_TOKENS: u32 = 32_000;
const MAX_OUTPUT_TOKENS: u32 = 16_000;
/// The output limit for a model whose provider reports none. Many allow only 8,192 tokens.
const DEFAULT_OUTPUT_TOKENS: u32 = 8_000;

/// The model configuration from the environment.
#[derive(Clone)]
pub struct Setup {
    vars: Vars,
    catalogue: Arc<Catalogue>,
    /// `TONNAGE_CONTEXT_TOKENS`, which overrides every model's context window.
    window_override: Option<u32>,
    /// `None` if no provider is configured, in which case the estimator grades.
    pub models: Option<Models>,
}

/// A configured provider, with its primary model and its fallbacks.
#[derive(Clone)]
pub struct Models {
    /// The provider's entry in the list of providers: its name and defaults.
    pub registration: &'static Registration,
    provider: Arc<dyn Provider>,
    model_override: Option<ModelId>,
    fallbacks: Vec<ModelId>,
    catalogue: Arc<Catalogue>,
    /// `TONNAGE_CONTEXT_TOKENS`, which overrides every model's context window.
    window_override: Option<u32>,
    reported_limits: Arc<LimitsCache>,
}

fn model_id(variable: &'static str, id: &str) -> Result<ModelId, ConfigError> {
    let problem =
        || format!("contains an invalid model id, {id:?}; run `tonnage models` to list the models");
    ModelId::parse(id).ok_or_else(|| ConfigError::new(variable, problem()))
}

impl Setup {
    pub fn from_vars(vars: &Vars, mode: RunMode) -> Result<Self, ConfigError> {
        let registration = match vars.get("TONNAGE_PROVIDER") {
            None => PROVIDERS.iter().find(|registration| {
                registration
                    .detected_by
                    .iter()
                    .any(|v| vars.get(v).is_some())
            }),
            Some(name) if name.eq_ignore_ascii_case(Grader::ESTIMATE) => None,
            Some(name) => Some(Registration::find(name).ok_or_else(|| {
                let problem = format!(
                    "is {name:?}; expected one of {}",
                    Registration::names().join(", ")
                );
                ConfigError::new("TONNAGE_PROVIDER", problem)
            })?),
        };
        let mut setup = Self {
            vars: vars.clone(),
            catalogue: Arc::new(Catalogue::from_vars(vars)?),
            window_override: vars.number("TONNAGE_CONTEXT_TOKENS", WINDOW_RANGE)?,
            models: None,
        };
        let Some(registration) = registration else {
            if vars.get("TONNAGE_MODEL").is_some() && vars.get("TONNAGE_PROVIDER").is_none() {
                let problem = "(or --model) names a model, but no provider is configured; \
                               set its key, such as ANTHROPIC_API_KEY, or TONNAGE_PROVIDER";
                return Err(ConfigError::new("TONNAGE_MODEL", problem));
            }
            return Ok(setup);
        };
        if let (RunMode::Server, Some(reason)) = (mode, registration.server_restriction) {
            let problem = format!(
                "is {}, which a server cannot use: {reason}",
                registration.name
            );
            return Err(ConfigError::new("TONNAGE_PROVIDER", problem));
        }
        setup.models = Some(setup.build(registration, vars)?);
        Ok(setup)
    }

    fn build(
        &self,
        registration: &'static Registration,
        vars: &Vars,
    ) -> Result<Models, ConfigError> {
        let default_model = vars
            .get("TONNAGE_MODEL")
            .unwrap_or(registration.default_model);
        let fallbacks = vars.list("TONNAGE_FALLBACK_MODELS");
        Ok(Models {
            registration,
            provider: (registration.build)(vars, model_id("TONNAGE_MODEL", default_model)?)?,
            model_override: None,
            fallbacks: fallbacks
                .map(|id| model_id("TONNAGE_FALLBACK_MODELS", id))
                .collect::<Result<_, _>>()?,
            catalogue: self.catalogue.clone(),
            window_override: self.window_override,
            reported_limits: Arc::default(),
        })
    }

    /// Returns the provider to assume for an organization's key: the server's if it accepts
    /// organization keys, and otherwise the one that the key's prefix suggests.
    pub fn provider_for_key(&self, key: &str) -> &'static Registration {
        let configured = self.models.as_ref().map(|models| models.registration);
        configured
            .filter(|registration| registration.key_variable.is_some())
            .unwrap_or(Registration::detect_from_key(key))
    }

    /// Builds a provider with an organization's own key. The URL is always the server's.
    pub fn with_key(
        &self,
        registration: &'static Registration,
        key: &SecretString,
    ) -> Result<Models, ConfigError> {
        let mut vars = self.vars.clone();
        if self
            .models
            .as_ref()
            .is_none_or(|models| models.registration.name != registration.name)
        {
            vars.set("TONNAGE_MODEL", "");
            vars.set("TONNAGE_FALLBACK_MODELS", "");
        }
        for variable in SERVER_KEY_VARIABLES {
            vars.set(variable, "");
        }
        vars.set(
            registration.key_variable.unwrap_or_default(),
            key.expose_secret(),
        );
        self.build(registration, &vars)
    }
}

impl Models {
    /// Uses this model instead of the default, unless the id is empty or invalid.
    pub fn with_model(self, model: &str) -> Self {
        let model_override = ModelId::parse(model).or(self.model_override);
        Self {
            model_override,
            ..self
        }
    }

    pub fn primary(&self) -> &ModelId {
        self.model_override
            .as_ref()
            .unwrap_or(self.provider.default_model())
    }

    pub fn fallbacks(&self) -> impl Iterator<Item = &ModelId> {
        self.fallbacks
            .iter()
            .filter(|model| *model != self.primary())
    }

    /// Returns the window from `TONNAGE_CONTEXT_TOKENS` or the catalogue.
    fn configured_window(&self, model: &str) -> Option<u32> {
        self.window_override
            .or_else(|| self.catalogue.window(model))
    }

    /// Asks the provider for the model's context window, unless it is already known. Call this
    /// before [`Self::window`] or [`Self::request`].
    pub async fn discover_window(&self, model: &str) {
        if self.configured_window(model).is_none() {
            self.discover_all_windows().await;
        }
    }

    pub async fn discover_all_windows(&self) {
        self.reported_limits.refresh(&*self.provider).await;
    }

    pub fn window(&self, model: &str) -> u32 {
        self.configured_window(model)
            .or_else(|| Some(self.reported_limits.get(model)?.window))
            .unwrap_or(DEFAULT_WINDOW_TOKENS)
    }

    fn max_output_tokens(&self, model: &str) -> u32 {
        let model_limit = match self.configured_window(model) {
            Some(_) => MAX_OUTPUT_TOKENS,
            None => self
                .reported_limits
                .get(model)
                .and_then(|limits| limits.max_output)
                .unwrap_or(DEFAULT_OUTPUT_TOKENS),
        };
        model_limit
            .min(MAX_OUTPUT_TOKENS)
            .min(self.window(model) / 4)
    }

    pub fn cost_usd(&self, model: &str, usage: Usage) -> Option<f64> {
        let list_price = || {
            self.catalogue
                .cost_usd(model, usage, self.provider.price_factor())
        };
        usage.billed.or_else(|| match self.registration.billing {
            Billing::PerToken => list_price(),
            Billing::SelfHosted => list_price().or(Some(0.0)),
            Billing::Subscription => None,
        })
    }

    /// Prices a reply, which may name its model differently from the request.
    fn reply_cost_usd(&self, requested: &str, answered: &str, usage: Usage) -> Option<f64> {
        let cost = |model| self.cost_usd(model, usage);
        if answered.starts_with(requested) {
            // A longer form of the requested id, such as a dated one.
            cost(answered).or_else(|| cost(requested))
        } else if model_name::canonical(answered) == model_name::canonical(requested) {
            // Bedrock answers with the vendor's name, but the requested id decides the price.
            cost(requested).or_else(|| cost(answered))
        } else if self.catalogue.has_price_override(requested) {
            // A deployment or a gateway's alias answers with the name of the model behind it.
            cost(answered).or_else(|| cost(requested))
        } else {
            cost(answered)
        }
    }

    /// Builds a request without a schema. Its output limit leaves room for thinking tokens.
    pub fn request(&self, model: &ModelId, system: String, prompt: String) -> Request {
        Request {
            model: Some(model.clone()),
            system,
            prompt,
            schema: None,
            effort: self.catalogue.effort(model.as_str()),
            max_output_tokens: self.max_output_tokens(model.as_str()),
            window_tokens: self.window(model.as_str()),
        }
    }

    /// Makes one call and records its usage in `ledger`. Streams if `on_text` is given.
    pub async fn call(
        &self,
        request: &Request,
        on_text: Option<OnText<'_>>,
        ledger: &mut Ledger,
    ) -> Result<Reply, Failure> {
        let outcome = match on_text {
            Some(on_text) => self.provider.stream(request, on_text).await,
            None => self.provider.call(request).await,
        };
        let requested = request.model_or_default(&*self.provider);
        let (model, reported, text) = match &outcome {
            Ok(reply) => (
                reply.model.as_deref().unwrap_or(requested),
                reply.usage,
                &*reply.text,
            ),
            Err(failure) if failure.usage.is_some() || failure.may_be_billed => {
                (requested, failure.usage, "")
            }
            Err(_) => return outcome,
        };
        let usage = reported.unwrap_or(Usage {
            input: estimate_tokens(&request.system) + estimate_tokens(&request.prompt),
            output: estimate_tokens(text),
            ..Usage::default()
        });
        ledger.0.push(Spend {
            provider: self.registration.name,
            model: crate::text::truncate(model, 255).to_owned(),
            usage,
            estimated: reported.is_none(),
            cost_usd: self.reply_cost_usd(requested, model, usage),
        });
        outcome
    }

    pub async fn list_models(&self) -> Result<Vec<String>, Failure> {
        self.provider.list_models().await
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reply_under_an_unknown_name_gets_only_the_operators_price() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, "[alias]\ninput = 3.0\noutput = 9.0").unwrap();
        let vars = Vars::from_iter([
            ("ANTHROPIC_API_KEY", "key"),
            ("TONNAGE_MODELS_FILE", file.path().to_str().unwrap()),
        ]);
        let setup = Setup::from_vars(&vars, RunMode::Server).unwrap();
        let models = setup.models.unwrap();
        let usage = Usage {
            input: 1_000_000,
            ..Usage::default()
        };
        let cost = |requested| models.reply_cost_usd(requested, "unlisted", usage);
        assert_eq!(cost("alias"), Some(3.0));
        assert_eq!(cost("claude-sonnet-5-5"), None);
    }
}

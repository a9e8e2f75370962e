//! The database's location, and the secret key that encrypts the credentials in it.

use std::path::PathBuf;

use secrecy::{ExposeSecret, SecretString};

use super::{ConfigError, Vars};
use crate::model::IndividualFigures;

const MIN_KEY_CHARS: usize = 32;

pub enum Database {
    Sqlite(PathBuf),
    Postgres(SecretString),
}

pub enum KeySource {
    Given(SecretString),
    /// A key file, which is generated on first use.
    File(PathBuf),
}

pub struct StorageConfig {
    pub database: Database,
    pub key: KeySource,
    /// The upper limit on every organization's `individual_figures`. It applies to the command line
    /// as well as the server.
    pub max_individual_figures: IndividualFigures,
}

impl StorageConfig {
    pub fn from_vars(vars: &Vars) -> Result<Self, ConfigError> {
        let data_dir = || {
            let platform_dirs = || directories::ProjectDirs::from("", "", "tonnage");
            (vars.path("TONNAGE_DATA_DIR"))
                .or_else(|| platform_dirs().map(|dirs| dirs.data_dir().to_owned()))
                .ok_or(ConfigError::new(
                    "TONNAGE_DATA_DIR",
                    "must name a folder, because this user has no home folder",
                ))
        };
        let database = match vars.get("TONNAGE_DATABASE_URL") {
            None => Database::Sqlite(data_dir()?.join("tonnage.db")),
            Some(url) => Database::parse(url)?,
        };
        let key = match (vars.secret("TONNAGE_SECRET_KEY"), &database) {
            (Some(key), _) if key.expose_secret().chars().count() >= MIN_KEY_CHARS => {
                KeySource::Given(key)
            }
            (None, Database::Sqlite(_)) => KeySource::File(data_dir()?.join("secret.key")),
            (given, _) => {
                let problem = match given {
                    Some(_) => "is too short",
                    None => "is required with PostgreSQL, and must be the same in every process",
                };
                let fix = format!(
                    "expected at least {MIN_KEY_CHARS} characters, such as the output of `openssl rand -hex 32`"
                );
                return Err(ConfigError::new(
                    "TONNAGE_SECRET_KEY",
                    format!("{problem}; {fix}"),
                ));
            }
        };
        const MAX_FIGURES_VARIABLE: &str = "TONNAGE_INDIVIDUAL_FIGURES";
        let max_figures = vars.get(MAX_FIGURES_VARIABLE).map(|text| {
            text.parse().map_err(|_| {
                let problem = format!("is {text:?}; expected everyone, self_and_admins or nobody");
                ConfigError::new(MAX_FIGURES_VARIABLE, problem)
            })
        });
        Ok(Self {
            database,
            key,
            max_individual_figures: max_figures.transpose()?.unwrap_or_default(),
        })
    }
}

impl KeySource {
    /// Says where the key is kept, without revealing it.
    pub fn describe(&self) -> String {
        match self {
            Self::Given(_) => "TONNAGE_SECRET_KEY".to_owned(),
            Self::File(path) => format!("the secret key in {}", path.display()),
        }
    }
}

impl Database {
    fn parse(url: &str) -> Result<Self, ConfigError> {
        let (scheme, rest) = url.split_once(':').unwrap_or_default();
        let path = rest
            .trim_start_matches("//")
            .split('?')
            .next()
            .unwrap_or_default();
        match scheme {
            "postgres" | "postgresql" => Ok(Self::Postgres(url.into())),
            "sqlite" if !path.is_empty() && path != ":memory:" => Ok(Self::Sqlite(path.into())),
            _ => Err(ConfigError::new(
                "TONNAGE_DATABASE_URL",
                "must be postgres://USER:PASSWORD@HOST/DATABASE or sqlite:FILE; \
                 unset it for SQLite in the data folder",
            )),
        }
    }
}

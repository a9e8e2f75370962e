//! The secret key, and the credentials that it encrypts.

use std::io::Write;
use std::path::Path;

use anyhow::{Context, bail};
use secrecy::{ExposeSecret, SecretString};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::db::{self, Db};
use super::sql::sql;
use super::{Result, Store, StoreError};
use crate::config::{KeySource, StorageConfig};
use crate::crypto::{self, Vault};
use crate::model::{Org, OrgId};

/// A value that is sealed only to detect a wrong key at start-up.
const KEY_CHECK: &str = "key-proof";
const APP_CREDENTIALS: &str = "github-app";
const LOST_KEY_HINT: &str =
    "If the key is lost, `tonnage reset-key` deletes the stored credentials and keeps every score";

async fn find_sealed(db: &Db, name: &str) -> Result<Option<String>> {
    sql!("SELECT sealed FROM secrets WHERE name = ?", name)
        .value(db)
        .await
}

/// Loads the secret key, and checks that it is the one that the database was created with.
pub(super) async fn unlock(db: &Db, source: &KeySource) -> anyhow::Result<Vault> {
    let key_check = find_sealed(db, KEY_CHECK).await?;
    let (key, key_description) = match source {
        KeySource::Given(key) => (key.clone(), "TONNAGE_SECRET_KEY".to_owned()),
        KeySource::File(path) if key_check.is_some() && !path.exists() => bail!(
            "TONNAGE_SECRET_KEY is not set and {} is missing, but this database was created with a key. \
             Restore the file or set the variable. {LOST_KEY_HINT}",
            path.display()
        ),
        KeySource::File(path) => {
            let key = read_or_create_key_file(path).with_context(|| {
                format!("failed to read or create the key file {}", path.display())
            })?;
            (
                key,
                format!(
                    "TONNAGE_SECRET_KEY is not set, and the key in {}",
                    path.display()
                ),
            )
        }
    };
    let vault = Vault::new(&key);
    if key_check.is_none() {
        sql!(
            "INSERT INTO secrets (name, sealed) VALUES (?, ?) ON CONFLICT DO NOTHING",
            KEY_CHECK,
            vault.seal(KEY_CHECK, "")
        )
        .run(db)
        .await?;
    }
    if find_sealed(db, KEY_CHECK)
        .await?
        .and_then(|sealed| vault.open(KEY_CHECK, &sealed))
        .is_none()
    {
        bail!(
            "{key_description} does not match this database. Use the key that it was created with; \
             a generated key is in secret.key in the data folder. {LOST_KEY_HINT}"
        );
    }
    Ok(vault)
}

/// A new file is created atomically, with mode 0600. If two processes race, both use the first key.
fn read_or_create_key_file(path: &Path) -> std::io::Result<SecretString> {
    if !path.exists() {
        db::create_folder_of(path)?;
        let mut file = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(Path::new(".")))?;
        writeln!(file, "{}", crypto::random_token())?;
        file.as_file().sync_all()?;
        match file.persist_noclobber(path) {
            Err(failed) if failed.error.kind() != std::io::ErrorKind::AlreadyExists => {
                return Err(failed.error);
            }
            _ => {}
        }
    }
    Ok(crate::text::decode(&std::fs::read(path)?).trim().into())
}

fn model_key_purpose(org: OrgId) -> String {
    format!("model-key {org}")
}

impl Store {
    /// Deletes every encrypted value, so that the database accepts a new secret key.
    pub async fn reset_secret_key(config: &StorageConfig) -> anyhow::Result<()> {
        let db = Db::open(&config.database).await?;
        sql!("UPDATE organizations SET key_provider = NULL, key_sealed = NULL, key_last4 = NULL")
            .run(&db)
            .await?;
        sql!("DELETE FROM sessions").run(&db).await?;
        sql!("DELETE FROM secrets").run(&db).await?;
        db.close().await;
        Ok(())
    }

    fn unseal(&self, purpose: &str, sealed: &str) -> Result<SecretString> {
        let opened = self.vault.open(purpose, sealed);
        opened.ok_or_else(|| {
            StoreError::Unreadable(format!("{purpose} was encrypted with another key"))
        })
    }

    pub async fn app_credentials<T: DeserializeOwned>(&self) -> Result<Option<T>> {
        let read = |sealed: String| {
            Ok(serde_json::from_str(
                self.unseal(APP_CREDENTIALS, &sealed)?.expose_secret(),
            )?)
        };
        find_sealed(&self.db, APP_CREDENTIALS)
            .await?
            .map(read)
            .transpose()
    }

    pub async fn save_app_credentials(&self, credentials: &impl Serialize) -> Result<()> {
        let sealed = self
            .vault
            .seal(APP_CREDENTIALS, &serde_json::to_string(credentials)?);
        let upsert = "INSERT INTO secrets (name, sealed) VALUES (?, ?) ON CONFLICT (name) DO UPDATE SET sealed = excluded.sealed";
        sql!(upsert, APP_CREDENTIALS, sealed).run(self).await
    }

    /// Returns the provider's name and the organization's own API key for it, if it has one.
    pub fn model_key<'a>(&self, org: &'a Org) -> Result<Option<(&'a str, SecretString)>> {
        let stored = org.key_provider.as_deref().zip(org.key_sealed.as_deref());
        stored
            .map(|(provider, sealed)| {
                Ok((provider, self.unseal(&model_key_purpose(org.id), sealed)?))
            })
            .transpose()
    }

    /// Sets or removes the organization's API key, and wakes the jobs that are waiting for one.
    pub async fn set_model_key(&self, org: &Org, key: Option<(&str, &SecretString)>) -> Result<()> {
        let (provider, key) = key
            .map(|(provider, key)| (provider, key.expose_secret()))
            .unzip();
        if key.is_some_and(|key| {
            !(8..=4_096).contains(&key.len()) || !key.bytes().all(|byte| byte.is_ascii_graphic())
        }) {
            return Err(StoreError::InvalidInput(
                "invalid key: expected 8 to 4,096 ASCII characters without spaces".to_owned(),
            ));
        }
        let sealed = key.map(|key| self.vault.seal(&model_key_purpose(org.id), key));
        let last4 = key.map(|key| &key[key.len() - 4..]);
        let update =
            "UPDATE organizations SET key_provider = ?, key_sealed = ?, key_last4 = ? WHERE id = ?";
        sql!(update, provider, sealed, last4, org.id)
            .run(self)
            .await?;
        self.wake_waiting(org.tenant(), &[super::WaitReason::Model])
            .await
    }
}

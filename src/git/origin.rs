//! What a local repository is called, and where its commits can be seen.

use super::Repository;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Origin {
    /// `owner/name` from the remote, or else the folder's name.
    pub name: String,
    /// The repository's page, if the remote is on GitHub. It never holds the remote's password.
    pub url: Option<String>,
}

impl Repository {
    pub fn origin(&self) -> Origin {
        let remote = self.text(&["config", "--get", "remote.origin.url"]).ok();
        remote.as_deref().and_then(parse).unwrap_or_else(|| {
            let mut folders = self
                .root
                .iter()
                .rev()
                .map(|folder| folder.to_string_lossy());
            let name = folders.find(|folder| folder != ".git").unwrap_or_default();
            Origin {
                name: name.trim_end_matches(".git").to_owned(),
                url: None,
            }
        })
    }
}

fn parse(remote: &str) -> Option<Origin> {
    let url = match remote.split_once(':')? {
        (_, rest) if rest.starts_with("//") => url::Url::parse(remote).ok()?,
        (host, path) if host.len() > 1 => url::Url::parse(&format!("ssh://{host}/{path}")).ok()?,
        _ => return None,
    };
    // An alias in the SSH configuration, such as github.com-work.
    let host = url.host_str().map(|host| {
        if host.starts_with("github.com-") {
            "github.com"
        } else {
            host
        }
    })?;
    let mut segments = url
        .path_segments()?
        .rev()
        .filter(|segment| !segment.is_empty());
    let (name, owner) = (segments.next()?.trim_end_matches(".git"), segments.next()?);
    let is_github = host.starts_with("github.") || host.ends_with(".ghe.com");
    Some(Origin {
        name: format!("{owner}/{name}"),
        url: is_github.then(|| format!("https://{host}/{owner}/{name}")),
    })
}

#[cfg(test)]
mod tests {
    use super::parse;

    #[test]
    fn each_form_of_remote_gives_the_name_and_no_password() {
        for remote in [
            "git@github.com:acme/api.git",
            "git@github.com-work:acme/api.git",
            "https://me:pw@github.com/acme/api/",
            "ssh://git@github.com:22/acme/api",
        ] {
            let origin = parse(remote).unwrap();
            assert_eq!(
                (&*origin.name, origin.url.as_deref()),
                ("acme/api", Some("https://github.com/acme/api"))
            );
        }
        assert_eq!(parse("https://git.example/a/b.git").unwrap().url, None);
        assert_eq!(
            [
                parse("/srv/a/b.git"),
                parse("C:\\a\\b"),
                parse("file:///a/b")
            ],
            [None, None, None]
        );
    }
}

//! A local repository's name, and the web pages of its commits and pull requests.

use std::path::PathBuf;

use super::Repository;
use super::message::{Notation, PullRequestMention};
use crate::model::Sha;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Origin {
    /// `owner/name` from the remote, or else the folder's name.
    pub name: String,
    pub remote: Option<Remote>,
}

/// The location of a hosted repository. It never contains the remote's credentials.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Remote {
    /// The scheme, host and port of the forge's website.
    site: String,
    pub host: String,
    /// The repository's full path on the host, with any subgroups.
    pub path: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Forge {
    GitHub,
    GitLab,
    Gitea,
}

impl Repository {
    pub fn origin(&self) -> Origin {
        self.remote_url()
            .as_deref()
            .and_then(parse_remote)
            .unwrap_or_else(|| {
                let mut folders = self
                    .root
                    .iter()
                    .rev()
                    .map(|folder| folder.to_string_lossy());
                let name = folders.find(|folder| folder != ".git").unwrap_or_default();
                Origin {
                    name: name.trim_end_matches(".git").to_owned(),
                    remote: None,
                }
            })
    }

    /// Returns the folder that this repository was cloned from, or its own root if the remote is
    /// not a folder.
    pub fn source_folder(&self) -> PathBuf {
        let source = self.remote_url().and_then(|url| {
            let path = self
                .root
                .join(url.trim_start_matches("file://").trim_end_matches("/.git"));
            path.canonicalize().ok()
        });
        source.unwrap_or_else(|| self.root.clone())
    }

    fn remote_url(&self) -> Option<String> {
        self.text(&["config", "--get", "remote.origin.url"]).ok()
    }
}

impl Origin {
    pub(super) fn owner(&self) -> Option<&str> {
        self.remote.as_ref().and(self.name.split('/').next())
    }

    /// Returns the page of the pull request, or else of the commit, if the forge is known.
    pub fn link(&self, commit: &Sha, pull_request: Option<&PullRequestMention>) -> Option<String> {
        let notation = pull_request.map(|mention| &mention.notation);
        let Some(remote) = &self.remote else {
            return match notation {
                Some(Notation::Gitea { url }) => url.clone(),
                _ => None,
            };
        };
        let Remote { site, path, .. } = remote;
        let forge = remote.forge().or(match notation {
            Some(Notation::GitLab { .. }) => Some(Forge::GitLab),
            Some(Notation::Gitea { .. }) => Some(Forge::Gitea),
            _ => None,
        })?;
        // A mirror on another forge has the commit, but not the pull request.
        Some(
            match (
                forge,
                pull_request.map(|mention| (&mention.notation, mention.number)),
            ) {
                (Forge::GitHub, Some((Notation::Merge | Notation::Suffix, number))) => {
                    format!("{site}/{path}/pull/{number}")
                }
                (Forge::GitLab, Some((Notation::GitLab { project }, number))) => {
                    let project = project.as_ref().unwrap_or(path);
                    format!("{site}/{project}/-/merge_requests/{number}")
                }
                (_, Some((Notation::Gitea { url: Some(url) }, _)))
                    if remote.is_same_repository(url) =>
                {
                    url.clone()
                }
                (Forge::Gitea, Some((Notation::Gitea { .. } | Notation::Suffix, number))) => {
                    format!("{site}/{path}/pulls/{number}")
                }
                (Forge::GitLab, _) => format!("{site}/{path}/-/commit/{commit}"),
                _ => format!("{site}/{path}/commit/{commit}"),
            },
        )
    }
}

impl Remote {
    fn forge(&self) -> Option<Forge> {
        match self.host.split('.').next()? {
            "github" => Some(Forge::GitHub),
            "gitlab" => Some(Forge::GitLab),
            "gitea" | "forgejo" | "codeberg" => Some(Forge::Gitea),
            _ => self.host.ends_with(".ghe.com").then_some(Forge::GitHub),
        }
    }

    /// True if a URL from a commit message is on this host and names this repository. It may have
    /// a port or a path prefix that an SSH remote does not show.
    fn is_same_repository(&self, link: &str) -> bool {
        url::Url::parse(link).is_ok_and(|link| {
            link.host_str() == Some(&self.host) && link.path().contains(&format!("/{}/", self.path))
        })
    }
}

fn parse_remote(remote: &str) -> Option<Origin> {
    let url = match remote.split_once(':')? {
        (_, rest) if rest.starts_with("//") => url::Url::parse(remote).ok()?,
        (host, path) if host.len() > 1 => url::Url::parse(&format!("ssh://{host}/{path}")).ok()?,
        _ => return None,
    };
    // An alias in the SSH configuration, such as github.com-work.
    let host = match url.host_str()? {
        alias if alias.starts_with("github.com-") => "github.com",
        host => host,
    };
    let segments: Vec<&str> = url
        .path_segments()?
        .filter(|segment| !segment.is_empty())
        .collect();
    let path = segments.join("/").trim_end_matches(".git").to_owned();
    let [.., owner, name] = segments[..] else {
        return None;
    };
    let site = match url.scheme() {
        "http" | "https" if host != "github.com" => url.origin().ascii_serialization(),
        _ => format!("https://{host}"),
    };
    Some(Origin {
        name: format!("{owner}/{}", name.trim_end_matches(".git")),
        remote: Some(Remote {
            site,
            host: host.to_owned(),
            path,
        }),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::git::message::CommitMessage;

    fn link(remote: &str, message: &str) -> Option<String> {
        let mention = CommitMessage::parse(message).pull_request;
        parse_remote(remote)
            .unwrap()
            .link(&Sha("abc".to_owned()), mention.as_ref())
    }

    #[test]
    fn each_form_of_remote_gives_the_name_and_no_password() {
        for remote in [
            "git@github.com:acme/api.git",
            "git@github.com-work:acme/api.git",
            "https://me:pw@github.com/acme/api/",
            "ssh://git@github.com:22/acme/api",
        ] {
            assert_eq!(parse_remote(remote).unwrap().name, "acme/api", "{remote}");
            assert_eq!(
                link(remote, "Fix (#3)").unwrap(),
                "https://github.com/acme/api/pull/3"
            );
        }
    }

    #[test]
    fn a_folder_is_not_a_hosted_remote() {
        for remote in ["/srv/a/b.git", "C:\\a\\b", "file:///a/b"] {
            assert_eq!(parse_remote(remote), None, "{remote}");
        }
    }

    #[test]
    fn links_follow_each_forges_layout() {
        let merge_request = "Fix\n\nSee merge request g/sub/p!12";
        let gitea_merge = "Merge pull request 'Fix' (#4) from a into main";
        for (remote, message, expected) in [
            (
                "git@git.example:g/sub/p.git",
                merge_request,
                Some("https://git.example/g/sub/p/-/merge_requests/12"),
            ),
            (
                "https://gitlab.com/g/sub/p",
                "Fix",
                Some("https://gitlab.com/g/sub/p/-/commit/abc"),
            ),
            (
                "https://gitlab.com/g/p",
                "Fix (#3)",
                Some("https://gitlab.com/g/p/-/commit/abc"),
            ),
            (
                "https://github.com/g/p",
                merge_request,
                Some("https://github.com/g/p/commit/abc"),
            ),
            (
                "https://me:pw@git.example:3000/a/b",
                gitea_merge,
                Some("https://git.example:3000/a/b/pulls/4"),
            ),
            (
                "git@codeberg.org:a/b",
                "Fix (#4)",
                Some("https://codeberg.org/a/b/pulls/4"),
            ),
            (
                "git@git.example:a/b",
                "Fix (#4)\n\nReviewed-on: https://git.example/git/a/b/pulls/4",
                Some("https://git.example/git/a/b/pulls/4"),
            ),
            (
                "git@git.example:a/b",
                "Fix (#4)\n\nReviewed-on: https://other.example/a/b/pulls/4",
                Some("https://git.example/a/b/pulls/4"),
            ),
            ("https://git.example/a/b.git", "Fix (#4)", None),
        ] {
            assert_eq!(
                link(remote, message).as_deref(),
                expected,
                "{remote}: {message}"
            );
        }
    }
}

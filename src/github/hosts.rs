//! The URLs of GitHub's API and website.

use url::Url;

use crate::config::{ConfigError, Vars};
use crate::model::{PullNumber, RepoName};
use crate::net;

const API: &str = "TONNAGE_GITHUB_API_URL";
const WEB: &str = "TONNAGE_GITHUB_WEB_URL";

#[derive(Debug, Clone)]
pub struct Hosts {
    pub api: Url,
    pub web: Url,
}

impl Hosts {
    /// Reads both URLs. If only one is set, the other is derived from it, so that nothing meant for
    /// a company's own server goes to github.com.
    pub fn from_vars(vars: &Vars) -> Result<Self, ConfigError> {
        let api = vars.url(API, "https://api.github.com")?;
        let web = vars.url(WEB, "https://github.com")?;
        Ok(match (vars.get(API), vars.get(WEB)) {
            (Some(_), None) => Self {
                web: web_url_for(&api),
                api,
            },
            (None, Some(_)) => Self {
                api: api_url_for(&web),
                web,
            },
            _ => Self { api, web },
        })
    }

    /// Returns the URL of a page on GitHub's website.
    pub fn page<'a>(&self, segments: impl IntoIterator<Item = &'a str>) -> Url {
        net::join(&self.web, segments)
    }

    /// True for GitHub's hosted service, and false for an Enterprise Server.
    pub fn is_cloud(&self) -> bool {
        self.web.host_str().is_some_and(is_cloud_host)
    }

    pub fn profile(&self, login: &str) -> Url {
        match login.strip_suffix("[bot]") {
            Some(app) => self.page(["apps", app]),
            None => self.page([login]),
        }
    }

    /// Parses a pull request's URL. It must be on the configured host, because a token for one host
    /// must not be sent to another.
    pub fn parse_pull_request_url(&self, input: &str) -> Result<(RepoName, PullNumber), String> {
        let example = self.page(["OWNER", "NAME", "pull", "123"]);
        let malformed =
            || format!("`{input}` is not a pull request URL; expected one such as {example}");
        let url = Url::parse(input).or_else(|_| Url::parse(&format!("https://{input}")));
        let url = url.map_err(|_| malformed())?;
        let segments: Vec<&str> = url.path_segments().into_iter().flatten().collect();
        let [owner, name, "pull" | "pulls", number, ..] = segments[..] else {
            return Err(malformed());
        };
        let number = number.trim_end_matches(".diff").trim_end_matches(".patch");
        let number = number
            .parse()
            .ok()
            .filter(|number| *number > 0)
            .ok_or_else(malformed)?;
        let host = url
            .host_str()
            .unwrap_or_default()
            .trim_start_matches("www.");
        // An API URL on loopback is assumed to be a proxy for github.com.
        let is_proxied = host == "github.com" && net::is_loopback(&self.api);
        if Some(host) != self.web.host_str() && !is_proxied {
            return Err(format!(
                "{host} is not the configured GitHub; set {WEB}=https://{host} to read from it"
            ));
        }
        Ok((RepoName(format!("{owner}/{name}")), PullNumber(number)))
    }
}

fn is_cloud_host(host: &str) -> bool {
    host == "github.com" || host.ends_with(".ghe.com")
}

fn web_url_for(api: &Url) -> Url {
    let mut web = api.clone();
    web.set_path("");
    if let Some(host) = api
        .host_str()
        .and_then(|host| host.strip_prefix("api."))
        .filter(|host| is_cloud_host(host))
    {
        let _ = web.set_host(Some(host));
    }
    web
}

fn api_url_for(web: &Url) -> Url {
    let Some(host) = web.host_str().filter(|host| is_cloud_host(host)) else {
        return net::join(web, ["api", "v3"]);
    };
    let mut api = web.clone();
    let _ = api.set_host(Some(&format!("api.{host}")));
    api
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_host_implies_the_other() {
        for (web, api) in [
            ("https://github.com/", "https://api.github.com/"),
            ("https://acme.ghe.com/", "https://api.acme.ghe.com/"),
            ("https://git.example/", "https://git.example/api/v3"),
        ] {
            for given in [(WEB, web), (API, api)] {
                let hosts = Hosts::from_vars(&Vars::from_iter([given])).unwrap();
                assert_eq!(hosts.web.as_str(), web);
                assert_eq!(hosts.api.as_str(), api);
            }
        }
    }

    #[test]
    fn a_pull_request_url_is_parsed_as_people_paste_it() {
        let hosts = Hosts::from_vars(&Vars::default()).unwrap();
        for input in [
            "https://github.com/a/b/pull/7/files#diff-1",
            "github.com/a/b/pull/7",
            "https://www.github.com/a/b/pull/7.diff",
        ] {
            assert_eq!(
                hosts.parse_pull_request_url(input),
                Ok((RepoName("a/b".to_owned()), PullNumber(7)))
            );
        }
    }

    #[test]
    fn an_invalid_pull_request_url_says_what_is_expected() {
        let hosts = Hosts::from_vars(&Vars::default()).unwrap();
        for (url, expected) in [
            ("https://github.com/a/b/issues/7", "OWNER/NAME/pull"),
            ("https://git.example/a/b/pull/7", WEB),
        ] {
            let error = hosts.parse_pull_request_url(url).unwrap_err();
            assert!(error.contains(expected), "{error}");
        }
    }
}

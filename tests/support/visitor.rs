//! The pages over HTTP, as a browser without scripts has them.

use std::collections::BTreeMap;
use std::sync::Mutex;

use regex::Regex;
use reqwest::header::{COOKIE, HeaderMap, LOCATION, SET_COOKIE};
use reqwest::{Method, RequestBuilder};

use super::github::GitHub;

/// Someone with a cookie jar.
pub struct Visitor {
    client: reqwest::Client,
    origin: String,
    pub cookies: Mutex<BTreeMap<String, String>>,
}

pub struct Seen {
    pub status: u16,
    pub url: String,
    pub headers: HeaderMap,
    pub html: String,
}

fn unescape(html: &str) -> String {
    let entity = Regex::new("&#([0-9]+);").unwrap();
    let letter =
        |found: &regex::Captures<'_>| char::from(found[1].parse::<u8>().unwrap()).to_string();
    entity
        .replace_all(&html.replace("&amp;", "&#38;"), letter)
        .into_owned()
}

impl Seen {
    /// What a person reads, on one line.
    pub fn text(&self) -> String {
        let bare = Regex::new("<[^>]*>").unwrap().replace_all(&self.html, " ");
        Vec::from_iter(unescape(&bare).split_whitespace()).join(" ")
    }

    /// The first group of the first match.
    #[track_caller]
    pub fn find(&self, pattern: &str) -> String {
        let found = Regex::new(pattern).unwrap().captures(&self.html);
        unescape(&found.unwrap_or_else(|| panic!("{pattern} is not in:\n{}", self.html))[1])
    }

    pub fn header(&self, name: &str) -> &str {
        self.headers
            .get(name)
            .map_or("", |value| value.to_str().unwrap())
    }

    /// What a browser would send of the page's boxes, with these changed.
    pub fn filled(&self, changes: &[(&str, &str)]) -> Vec<(String, String)> {
        let mut fields = BTreeMap::new();
        let input = Regex::new(r#"<input[^>]* name="(\w+)"(?: value="([^"]*)")?([^>]*)>"#).unwrap();
        for found in input.captures_iter(&self.html) {
            let unticked = if found[3].contains("checked") {
                "on"
            } else {
                ""
            };
            fields.insert(
                found[1].to_owned(),
                unescape(found.get(2).map_or(unticked, |value| value.as_str())),
            );
        }
        let area =
            Regex::new(r#"(?s)<textarea[^>]* name="(\w+)"[^>]*>\n(.*?)</textarea>"#).unwrap();
        fields.extend(
            area.captures_iter(&self.html)
                .map(|found| (found[1].to_owned(), unescape(&found[2]))),
        );
        fields.extend(
            changes
                .iter()
                .map(|(name, value)| (name.to_string(), value.to_string())),
        );
        fields
            .into_iter()
            .map(|(name, value)| (name, value.replace('\n', "\r\n")))
            .collect()
    }
}

impl Visitor {
    pub fn new(origin: &str) -> Self {
        Self {
            client: super::http(),
            origin: origin.to_owned(),
            cookies: Mutex::default(),
        }
    }

    pub async fn through_github(origin: &str, github: &GitHub, login: &str) -> Self {
        github.world().browser_user = login.to_owned();
        let visitor = Self::new(origin);
        let landed = visitor.visit("/login/github").await;
        assert_eq!(landed.status, 200, "{}", landed.text());
        visitor
    }

    pub fn request(&self, method: Method, address: &str) -> RequestBuilder {
        let url = url::Url::parse(&self.origin)
            .unwrap()
            .join(address)
            .unwrap();
        let cookies = Vec::from_iter(
            self.cookies
                .lock()
                .unwrap()
                .iter()
                .map(|(name, value)| format!("{name}={value}")),
        );
        self.client
            .request(method, url)
            .header(COOKIE, cookies.join("; "))
    }

    pub fn form(
        &self,
        address: &str,
        fields: &[(impl AsRef<str>, impl AsRef<str>)],
    ) -> RequestBuilder {
        let body = form_urlencoded::Serializer::new(String::new())
            .extend_pairs(fields)
            .finish();
        self.request(Method::POST, address)
            .header("content-type", "application/x-www-form-urlencoded")
            .body(body)
    }

    /// One request, with no redirect followed.
    pub async fn send(&self, request: RequestBuilder) -> Seen {
        let response = request.send().await.unwrap();
        for line in response.headers().get_all(SET_COOKIE) {
            let (name, value) = line
                .to_str()
                .unwrap()
                .split(';')
                .next()
                .unwrap()
                .split_once('=')
                .unwrap();
            self.cookies
                .lock()
                .unwrap()
                .insert(name.to_owned(), value.to_owned());
        }
        let (status, url, headers) = (
            response.status().as_u16(),
            response.url().to_string(),
            response.headers().clone(),
        );
        Seen {
            status,
            url,
            headers,
            html: response.text().await.unwrap(),
        }
    }

    pub async fn get(&self, address: &str) -> Seen {
        self.send(self.request(Method::GET, address)).await
    }

    pub async fn follow(&self, mut seen: Seen) -> Seen {
        while seen.headers.contains_key(LOCATION) {
            seen = self.get(seen.header("location")).await;
        }
        seen
    }

    pub async fn visit(&self, address: &str) -> Seen {
        self.follow(self.get(address).await).await
    }

    pub async fn read(&self, address: &str) -> String {
        let seen = self.visit(address).await;
        assert_eq!(seen.status, 200, "{address}: {}", seen.text());
        seen.text()
    }

    pub async fn csrf(&self) -> String {
        self.get("/orgs").await.find(r#"name="csrf" value="(\w+)""#)
    }

    pub async fn post(&self, address: &str, fields: &[(&str, &str)]) -> Seen {
        let csrf = self.csrf().await;
        self.follow(
            self.send(self.form(address, &[fields, &[("csrf", &csrf)]].concat()))
                .await,
        )
        .await
    }

    /// Sends the form of a page that was seen before.
    pub async fn submit(&self, page: &Seen, changes: &[(&str, &str)]) -> Seen {
        let address = page.url.split('?').next().unwrap();
        self.follow(self.send(self.form(address, &page.filled(changes))).await)
            .await
    }

    /// Posts the set-up page's manifest to GitHub, and returns where GitHub sends the browser.
    pub async fn create_app(&self, page: &Seen) -> String {
        let manifest = [("manifest", page.find(r#"name="manifest" value="([^"]+)""#))];
        let action = page.find(r#"action="(http[^"]+)""#);
        self.send(self.form(&action, &manifest))
            .await
            .header("location")
            .to_owned()
    }
}

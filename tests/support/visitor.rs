//! An HTTP client for the pages that acts like a browser without JavaScript.

use std::collections::BTreeMap;
use std::sync::Mutex;

use regex::Regex;
use reqwest::header::{COOKIE, HeaderMap, LOCATION, SET_COOKIE};
use reqwest::{Method, RequestBuilder};

use super::github::GitHub;

/// A client with a cookie jar.
pub struct Visitor {
    client: reqwest::Client,
    origin: String,
    pub cookies: Mutex<BTreeMap<String, String>>,
}

pub struct PageResponse {
    pub status: u16,
    pub url: String,
    pub headers: HeaderMap,
    pub html: String,
}

fn unescape(html: &str) -> String {
    let entity = Regex::new("&#([0-9]+);").unwrap();
    let decode =
        |found: &regex::Captures<'_>| char::from(found[1].parse::<u8>().unwrap()).to_string();
    entity
        .replace_all(&html.replace("&amp;", "&#38;"), decode)
        .into_owned()
}

impl PageResponse {
    /// Returns the visible text, on one line.
    pub fn text(&self) -> String {
        let without_tags = Regex::new("<[^>]*>").unwrap().replace_all(&self.html, " ");
        unescape(&without_tags)
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ")
    }

    /// Returns the first capture group of the pattern's first match in the HTML.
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

    /// Returns the form fields that a browser would submit, with these values changed.
    pub fn form_fields(&self, changes: &[(&str, &str)]) -> Vec<(String, String)> {
        let mut fields = BTreeMap::new();
        let input = Regex::new(r#"<input[^>]* name="(\w+)"(?: value="([^"]*)")?([^>]*)>"#).unwrap();
        for found in input.captures_iter(&self.html) {
            let checkbox_value = if found[3].contains("checked") {
                "on"
            } else {
                ""
            };
            fields.insert(
                found[1].to_owned(),
                unescape(found.get(2).map_or(checkbox_value, |value| value.as_str())),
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

    pub async fn sign_in_with_github(origin: &str, github: &GitHub, login: &str) -> Self {
        github.world().browser_user = login.to_owned();
        let visitor = Self::new(origin);
        let page = visitor.visit("/login/github").await;
        assert_eq!(page.status, 200, "{}", page.text());
        visitor
    }

    pub fn request(&self, method: Method, url_or_path: &str) -> RequestBuilder {
        let url = url::Url::parse(&self.origin)
            .unwrap()
            .join(url_or_path)
            .unwrap();
        let cookies: Vec<_> = self
            .cookies
            .lock()
            .unwrap()
            .iter()
            .map(|(name, value)| format!("{name}={value}"))
            .collect();
        self.client
            .request(method, url)
            .header(COOKIE, cookies.join("; "))
    }

    pub fn form(
        &self,
        url_or_path: &str,
        fields: &[(impl AsRef<str>, impl AsRef<str>)],
    ) -> RequestBuilder {
        let body = form_urlencoded::Serializer::new(String::new())
            .extend_pairs(fields)
            .finish();
        self.request(Method::POST, url_or_path)
            .header("content-type", "application/x-www-form-urlencoded")
            .body(body)
    }

    /// Sends one request, without following redirects.
    pub async fn send(&self, request: RequestBuilder) -> PageResponse {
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
        let status = response.status().as_u16();
        let url = response.url().to_string();
        let headers = response.headers().clone();
        PageResponse {
            status,
            url,
            headers,
            html: response.text().await.unwrap(),
        }
    }

    pub async fn get(&self, url_or_path: &str) -> PageResponse {
        self.send(self.request(Method::GET, url_or_path)).await
    }

    pub async fn follow(&self, mut page: PageResponse) -> PageResponse {
        while page.headers.contains_key(LOCATION) {
            page = self.get(page.header("location")).await;
        }
        page
    }

    pub async fn visit(&self, url_or_path: &str) -> PageResponse {
        self.follow(self.get(url_or_path).await).await
    }

    /// Follows redirects, asserts status 200, and returns the visible text.
    pub async fn read(&self, url_or_path: &str) -> String {
        let page = self.visit(url_or_path).await;
        assert_eq!(page.status, 200, "{url_or_path}: {}", page.text());
        page.text()
    }

    pub async fn csrf(&self) -> String {
        self.get("/orgs").await.find(r#"name="csrf" value="(\w+)""#)
    }

    pub async fn post(&self, url_or_path: &str, fields: &[(&str, &str)]) -> PageResponse {
        let csrf = self.csrf().await;
        self.follow(
            self.send(self.form(url_or_path, &[fields, &[("csrf", &csrf)]].concat()))
                .await,
        )
        .await
    }

    /// Submits the form of a page that was fetched earlier.
    pub async fn submit(&self, page: &PageResponse, changes: &[(&str, &str)]) -> PageResponse {
        let url_or_path = page.url.split('?').next().unwrap();
        self.follow(
            self.send(self.form(url_or_path, &page.form_fields(changes)))
                .await,
        )
        .await
    }

    /// Posts the setup page's manifest to GitHub, and returns where GitHub sends the browser.
    pub async fn create_app(&self, page: &PageResponse) -> String {
        let manifest = [("manifest", page.find(r#"name="manifest" value="([^"]+)""#))];
        let action = page.find(r#"action="(http[^"]+)""#);
        self.send(self.form(&action, &manifest))
            .await
            .header("location")
            .to_owned()
    }
}

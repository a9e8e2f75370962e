//! Brace expansion: `{a,b}`, `{1..10}`, `{01..10..2}` and `{a..f}`.

use super::MAX_EXPANSIONS;

const MAX_DEPTH: usize = 32;

pub fn expand(pattern: &str) -> Result<Vec<String>, String> {
    let mut parser = Parser {
        rest: pattern,
        literal_groups: 0,
        expanded_groups: 0,
    };
    let expansions = parser.sequence(0)?;
    // minimatch reads these mixtures in ways that nobody would guess.
    if parser.literal_groups > 0 && parser.expanded_groups > 0 {
        return Err(
            r"braces without a comma or a range stand beside ones that expand; write them as `\{…\}`"
                .into(),
        );
    }
    if pattern.contains('{') && pattern.contains(r"\\") {
        return Err(
            r"`\\` cannot stand in a pattern with braces; folders are parted by `/`".into(),
        );
    }
    Ok(expansions)
}

pub fn too_many() -> String {
    format!("this expands to more than {MAX_EXPANSIONS} patterns; use `*` for a part of it")
}

struct Parser<'a> {
    rest: &'a str,
    literal_groups: usize,
    expanded_groups: usize,
}

impl Parser<'_> {
    fn next(&mut self) -> Option<char> {
        let c = self.rest.chars().next()?;
        self.rest = &self.rest[c.len_utf8()..];
        Some(c)
    }

    /// Reads to the end, or inside a group to its next `,` or `}`.
    fn sequence(&mut self, depth: usize) -> Result<Vec<String>, String> {
        let mut results = vec![String::new()];
        let mut previous = None;
        while !(depth > 0 && self.rest.starts_with([',', '}'])) {
            let Some(c) = self.next() else { break };
            let options = match c {
                '\\' => vec![std::iter::once(c).chain(self.next()).collect()],
                '{' if previous == Some('$') => {
                    return Err(r"`${` does not expand; write `$\{…\}` to match it as text".into());
                }
                '{' => self.group(depth + 1)?,
                '}' if self.literal_groups + self.expanded_groups > 0 => {
                    return Err(r"a `}` closes nothing; remove it, or write `\}`".into());
                }
                c => vec![c.to_string()],
            };
            previous = Some(c);
            results = match options.as_slice() {
                [only] => results.into_iter().map(|text| text + only).collect(),
                _ if results.len() * options.len() > MAX_EXPANSIONS => return Err(too_many()),
                _ => (results.iter())
                    .flat_map(|start| options.iter().map(move |end| format!("{start}{end}")))
                    .collect(),
            };
        }
        Ok(results)
    }

    fn group(&mut self, depth: usize) -> Result<Vec<String>, String> {
        if depth > MAX_DEPTH {
            return Err(format!(
                "braces nest more than {MAX_DEPTH} deep; split the pattern"
            ));
        }
        let start = self.rest;
        let mut options = Vec::new();
        let mut commas = 0;
        loop {
            options.extend(self.sequence(depth)?);
            if options.len() > MAX_EXPANSIONS {
                return Err(too_many());
            }
            match self.next() {
                Some(',') => commas += 1,
                Some(_) => break,
                None => {
                    return Err(r"a `{` is never closed; add the `}`, or write `\{`".into());
                }
            }
        }
        let body = &start[..start.len() - self.rest.len() - 1];
        if commas == 0 {
            let Some(range) = range(body) else {
                self.literal_groups += 1;
                return Ok(vec![format!("{{{body}}}")]);
            };
            options = range?;
        }
        self.expanded_groups += 1;
        Ok(options)
    }
}

/// The members of a range, or `None` if the text is no range.
fn range(body: &str) -> Option<Result<Vec<String>, String>> {
    let parts: Vec<&str> = body.split("..").collect();
    let is_number = |text: &str| {
        let digits = text.strip_prefix('-').unwrap_or(text);
        !digits.is_empty() && digits.bytes().all(|b| b.is_ascii_digit())
    };
    let (from, to, step) = match parts[..] {
        [from, to] => (from, to, "1"),
        [from, to, step] if is_number(step) => (from, to, step),
        _ => return None,
    };
    let steps = |from: i32, to: i32| {
        let step = step.parse::<i32>().map_err(|_| too_many())?;
        let step = i64::from(step).abs().max(1);
        let (from, to) = (i64::from(from), i64::from(to));
        let count = (to - from).abs() / step + 1;
        if count > MAX_EXPANSIONS as i64 {
            return Err(too_many());
        }
        Ok((0..count).map(move |n| from + n * step * (to - from).signum()))
    };
    if is_number(from) && is_number(to) {
        let padded = |text: &&str| {
            let digits = text.trim_start_matches('-');
            digits.len() > 1 && digits.starts_with('0')
        };
        let width = if parts.iter().any(padded) {
            from.len().max(to.len())
        } else {
            0
        };
        let (Ok(from), Ok(to)) = (from.parse(), to.parse()) else {
            return Some(Err("a range's numbers are too large; use `*`".into()));
        };
        return Some(steps(from, to).map(|all| all.map(|n| format!("{n:0width$}")).collect()));
    }
    match (from.as_bytes(), to.as_bytes()) {
        (&[from], &[to]) if from.is_ascii_alphabetic() && to.is_ascii_alphabetic() => {
            if from.is_ascii_lowercase() != to.is_ascii_lowercase() {
                return Some(Err(
                    "a range mixes letter cases; write one range for each".into()
                ));
            }
            let letter = |n: i64| char::from(n as u8).to_string();
            Some(steps(from.into(), to.into()).map(|all| all.map(letter).collect()))
        }
        _ => None,
    }
}

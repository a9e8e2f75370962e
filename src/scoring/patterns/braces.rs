//! Brace expansion: `{a,b}`, `{1..10}`, `{01..10..2}` and `{a..f}`.

/// The maximum number of patterns that one pattern can expand to.
pub const MAX_EXPANSIONS: usize = 1_000;
const MAX_DEPTH: usize = 32;

pub fn expand(pattern: &str) -> Result<Vec<String>, String> {
    let mut parser = Parser {
        rest: pattern,
        literal_groups: 0,
        expanded_groups: 0,
    };
    let expansions = parser.parse_sequence(0)?;
    // minimatch expands these combinations in surprising ways, so they are rejected.
    if parser.literal_groups > 0 && parser.expanded_groups > 0 {
        return Err(
            r"braces without a comma or a range cannot be combined with braces that expand; write them as `\{…\}`"
                .into(),
        );
    }
    if pattern.contains('{') && pattern.contains(r"\\") {
        return Err(
            r"`\\` is not allowed in a pattern with braces; separate directories with `/`".into(),
        );
    }
    Ok(expansions)
}

/// Joins globs with commas. Braces are expanded first, because they contain commas too. Returns
/// `None` for an empty list.
pub fn join_with_commas(globs: &[String]) -> Option<String> {
    let expanded: Vec<String> = globs
        .iter()
        .flat_map(|glob| expand(glob).unwrap_or_else(|_| vec![glob.clone()]))
        .collect();
    (!globs.is_empty()).then(|| expanded.join(","))
}

pub fn too_many_expansions() -> String {
    format!("this expands to more than {MAX_EXPANSIONS} patterns; use `*` for part of it")
}

struct Parser<'a> {
    rest: &'a str,
    /// The number of groups without a comma or a range, such as `{a}`, which stay as text.
    literal_groups: usize,
    expanded_groups: usize,
}

impl Parser<'_> {
    fn next(&mut self) -> Option<char> {
        let c = self.rest.chars().next()?;
        self.rest = &self.rest[c.len_utf8()..];
        Some(c)
    }

    /// Expands up to the end of the pattern or, inside a group, up to the next `,` or `}`.
    fn parse_sequence(&mut self, depth: usize) -> Result<Vec<String>, String> {
        let mut results = vec![String::new()];
        let mut previous = None;
        while !(depth > 0 && self.rest.starts_with([',', '}'])) {
            let Some(c) = self.next() else { break };
            let alternatives = match c {
                '\\' => vec![std::iter::once(c).chain(self.next()).collect()],
                '{' if previous == Some('$') => {
                    return Err(r"`${` does not expand; write `$\{…\}` to match it as text".into());
                }
                '{' => self.parse_group(depth + 1)?,
                '}' if self.literal_groups + self.expanded_groups > 0 => {
                    return Err(r"a `}` has no matching `{`; remove it, or write `\}`".into());
                }
                c => vec![c.to_string()],
            };
            previous = Some(c);
            results = match alternatives.as_slice() {
                [only] => results.into_iter().map(|text| text + only).collect(),
                _ if results.len() * alternatives.len() > MAX_EXPANSIONS => {
                    return Err(too_many_expansions());
                }
                _ => (results.iter())
                    .flat_map(|start| alternatives.iter().map(move |end| format!("{start}{end}")))
                    .collect(),
            };
        }
        Ok(results)
    }

    fn parse_group(&mut self, depth: usize) -> Result<Vec<String>, String> {
        if depth > MAX_DEPTH {
            return Err(format!(
                "braces nest more than {MAX_DEPTH} deep; split the pattern"
            ));
        }
        let start = self.rest;
        let mut alternatives = Vec::new();
        let mut commas = 0;
        loop {
            alternatives.extend(self.parse_sequence(depth)?);
            if alternatives.len() > MAX_EXPANSIONS {
                return Err(too_many_expansions());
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
            let Some(range) = expand_range(body) else {
                self.literal_groups += 1;
                return Ok(vec![format!("{{{body}}}")]);
            };
            alternatives = range?;
        }
        self.expanded_groups += 1;
        Ok(alternatives)
    }
}

/// Expands a range such as `1..10`. Returns `None` if the text is not a range.
fn expand_range(body: &str) -> Option<Result<Vec<String>, String>> {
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
        let step = step.parse::<i32>().map_err(|_| too_many_expansions())?;
        let step = i64::from(step).abs().max(1);
        let from = i64::from(from);
        let to = i64::from(to);
        let count = (to - from).abs() / step + 1;
        if count > MAX_EXPANSIONS as i64 {
            return Err(too_many_expansions());
        }
        Ok((0..count).map(move |n| from + n * step * (to - from).signum()))
    };
    if is_number(from) && is_number(to) {
        let is_zero_padded = |text: &&str| {
            let digits = text.trim_start_matches('-');
            digits.len() > 1 && digits.starts_with('0')
        };
        let width = if parts.iter().any(is_zero_padded) {
            from.len().max(to.len())
        } else {
            0
        };
        let (Ok(from), Ok(to)) = (from.parse(), to.parse()) else {
            return Some(Err("a range's numbers are too large; use `*`".into()));
        };
        return Some(
            steps(from, to).map(|values| values.map(|n| format!("{n:0width$}")).collect()),
        );
    }
    match (from.as_bytes(), to.as_bytes()) {
        (&[from], &[to]) if from.is_ascii_alphabetic() && to.is_ascii_alphabetic() => {
            if from.is_ascii_lowercase() != to.is_ascii_lowercase() {
                return Some(Err(
                    "a range mixes letter cases; write one range for each".into()
                ));
            }
            let letter = |n: i64| char::from(n as u8).to_string();
            Some(steps(from.into(), to.into()).map(|values| values.map(letter).collect()))
        }
        _ => None,
    }
}

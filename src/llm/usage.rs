//! Token usage and its cost.

/// A conservative ratio: code has fewer bytes per token than prose, especially with recent
/// tokenizers.
pub const BYTES_PER_TOKEN: f64 = 2.5;

pub fn estimate_tokens(text: &str) -> u64 {
    (text.len() as f64 / BYTES_PER_TOKEN).ceil() as u64
}

/// Token counts for one call. The three kinds of input do not overlap, and thinking tokens count as
/// output.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Usage {
    pub input: u64,
    pub cache_write: u64,
    pub cache_read: u64,
    pub output: u64,
    /// The cost in dollars, if the server reports it.
    pub billed: Option<f64>,
}

impl Usage {
    pub fn all_input(&self) -> u64 {
        self.input + self.cache_write + self.cache_read
    }
}

/// Reads a token count from a response, capped so that sums cannot overflow.
pub(super) fn token_count(value: &serde_json::Value) -> Option<u64> {
    value.as_u64().map(|count| count.min(u32::MAX.into()))
}

/// One reply's usage and cost, whether or not it contained a valid grade.
#[derive(Debug, Clone, PartialEq)]
pub struct Spend {
    pub provider: &'static str,
    pub model: String,
    pub usage: Usage,
    /// True if the server reported no usage, so it was estimated from the text.
    pub estimated: bool,
    /// `None` if the model's price is unknown.
    pub cost_usd: Option<f64>,
}

/// The usage of every call made for one task, including retries.
#[derive(Debug, Clone, Default)]
pub struct Ledger(pub Vec<Spend>);

impl Ledger {
    /// Returns the total cost, or `None` if any reply's price is unknown.
    pub fn cost_usd(&self) -> Option<f64> {
        let sum: f64 = self
            .0
            .iter()
            .map(|spend| spend.cost_usd)
            .sum::<Option<f64>>()?;
        // Round away floating-point noise. `abs` turns the -0.0 of an empty sum into 0.0.
        Some((sum * 1e8).round().abs() / 1e8)
    }

    pub fn input_tokens(&self) -> u64 {
        self.0.iter().map(|spend| spend.usage.all_input()).sum()
    }

    pub fn output_tokens(&self) -> u64 {
        self.0.iter().map(|spend| spend.usage.output).sum()
    }
}

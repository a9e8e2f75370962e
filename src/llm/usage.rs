//! Tokens, and what they cost.

/// Code runs to fewer bytes a token than prose, and recent tokenizers to fewer than older ones.
pub const BYTES_PER_TOKEN: f64 = 2.5;

pub fn tokens_in(text: &str) -> u64 {
    (text.len() as f64 / BYTES_PER_TOKEN).ceil() as u64
}

/// The three kinds of input do not overlap. Thinking is part of the output.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Usage {
    pub input: u64,
    pub cache_write: u64,
    pub cache_read: u64,
    pub output: u64,
    /// The cost in dollars, where the server works it out itself.
    pub billed: Option<f64>,
}

impl Usage {
    pub fn all_input(&self) -> u64 {
        self.input + self.cache_write + self.cache_read
    }
}

/// A count of tokens in a server's answer. No real one is near the cap, which keeps sums in range.
pub(super) fn count(value: &serde_json::Value) -> Option<u64> {
    value.as_u64().map(|count| count.min(u32::MAX.into()))
}

/// One reply's usage and cost, whether or not it held a grade.
#[derive(Debug, Clone, PartialEq)]
pub struct Spend {
    pub provider: &'static str,
    pub model: String,
    pub usage: Usage,
    /// True when the server gave no usage, so it is worked out from the text.
    pub estimated: bool,
    /// Nothing when the model's price is unknown.
    pub cost_usd: Option<f64>,
}

#[derive(Debug, Clone, Default)]
pub struct Ledger(pub Vec<Spend>);

impl Ledger {
    /// Unknown if any reply's price is.
    pub fn cost_usd(&self) -> Option<f64> {
        let sum: f64 = self
            .0
            .iter()
            .map(|spend| spend.cost_usd)
            .sum::<Option<f64>>()?;
        Some((sum * 1e8).round().abs() / 1e8)
    }

    pub fn input_tokens(&self) -> u64 {
        self.0.iter().map(|spend| spend.usage.all_input()).sum()
    }

    pub fn output_tokens(&self) -> u64 {
        self.0.iter().map(|spend| spend.usage.output).sum()
    }
}

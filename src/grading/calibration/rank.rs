//! Spearman's rank correlation.

const RESAMPLES: usize = 2_000;

/// Tied values share the mean of their ranks.
fn ranks(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut sorted: Vec<(usize, f64)> = values.enumerate().collect();
    sorted.sort_by(|a, b| a.1.total_cmp(&b.1));
    let mut ranks = vec![0.0; sorted.len()];
    let mut first_rank = 0;
    for tied in sorted.chunk_by(|a, b| a.1 == b.1) {
        tied.iter().for_each(|&(index, _)| {
            ranks[index] = first_rank as f64 + (tied.len() - 1) as f64 / 2.0
        });
        first_rank += tied.len();
    }
    ranks
}

/// Returns `None` if either side is constant.
pub fn spearman(pairs: &[(f64, f64)]) -> Option<f64> {
    let mean_rank = (pairs.len() as f64 - 1.0) / 2.0;
    let left = ranks(pairs.iter().map(|pair| pair.0));
    let right = ranks(pairs.iter().map(|pair| pair.1));
    // The division by the number of pairs is left out, because it cancels in the ratio.
    let covariance = |a: &[f64], b: &[f64]| {
        a.iter()
            .zip(b)
            .map(|(a, b)| (a - mean_rank) * (b - mean_rank))
            .sum::<f64>()
    };
    Some(covariance(&left, &right) / (covariance(&left, &left) * covariance(&right, &right)).sqrt())
        .filter(|rho| rho.is_finite())
}

/// Returns the correlation's 95% confidence interval, from a seeded bootstrap.
pub fn confidence_interval(pairs: &[(f64, f64)]) -> Option<(f64, f64)> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut resample = || -> Vec<(f64, f64)> {
        let draw = |_| pairs[random.usize(..pairs.len())];
        pairs.iter().map(draw).collect()
    };
    let mut correlations: Vec<f64> = (0..RESAMPLES)
        .filter_map(|_| spearman(&resample()))
        .collect();
    correlations.sort_by(f64::total_cmp);
    Some((
        *correlations.get(correlations.len() / 40)?,
        *correlations.get(correlations.len() * 39 / 40)?,
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ties_share_a_rank_and_a_constant_has_no_correlation() {
        // The ranks are 1, 2, 3, 4 and 1.5, 1.5, 4, 3, which gives 3.5 / √22.5.
        let rho = spearman(&[(1.0, 1.0), (20.0, 1.0), (300.0, 3.0), (4e3, 2.0)]).unwrap();
        assert!((rho - 3.5 / 22.5_f64.sqrt()).abs() < 1e-12);
        assert_eq!(spearman(&[(1.0, 9.0), (2.0, 8.0)]), Some(-1.0));
        assert_eq!(
            [spearman(&[(1.0, 1.0), (2.0, 1.0)]), spearman(&[])],
            [None, None]
        );
    }
}

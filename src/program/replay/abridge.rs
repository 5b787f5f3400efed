//! Chooses the steps of a long schedule that are shown: repetition is folded, and if that is not
//! enough the middle is left out.

const MAX_BLOCK: usize = 64;
const MIN_TIMES: usize = 5;
/// How many steps are kept at each end.
pub const KEPT: usize = 150;

#[derive(Debug, PartialEq)]
pub struct Shown {
    pub index: usize,
    /// The length of the block that ends here, and how often it runs.
    pub repeat: Option<(usize, usize)>,
    pub omitted: usize,
}

/// Steps that look alike have equal `looks`. Indices start at `offset`. The first and the last step
/// are always shown.
pub fn abridge(looks: &[u64], offset: usize) -> Vec<Shown> {
    let mut shown = Vec::new();
    let mut start = 0;
    while start < looks.len() {
        let rest = &looks[start..looks.len() - 1];
        let times = |block: usize| {
            1 + rest
                .iter()
                .zip(rest.iter().skip(block))
                .take_while(|(a, b)| a == b)
                .count()
                / block
        };
        let repeat = (1..=MAX_BLOCK)
            .map(|block| (block, times(block)))
            .find(|&(_, times)| times >= MIN_TIMES);
        let (block, times) = repeat.unwrap_or((1, 1));
        shown.extend((start..start + block).map(|index| Shown {
            index: offset + index,
            repeat: repeat.filter(|_| index + 1 == start + block),
            omitted: 0,
        }));
        start += block * times;
    }
    if shown.len() > 2 * KEPT {
        let gap = KEPT..shown.len() - KEPT;
        shown[gap.end].omitted = shown[gap.end].index - shown[gap.start].index;
        // A block that is cut in two no longer repeats as it is shown.
        shown[gap.end..]
            .iter_mut()
            .enumerate()
            .for_each(|(kept, step)| {
                step.repeat = step.repeat.filter(|&(block, _)| block <= kept + 1);
            });
        shown.drain(gap);
    }
    shown
}

#[cfg(test)]
mod tests {
    use super::abridge;

    #[test]
    fn a_repeated_block_is_shown_once_and_the_last_step_stays() {
        let looks: Vec<u64> = [9].into_iter().chain([1, 2].repeat(1000)).collect();
        let shown: Vec<_> = abridge(&looks, 0)
            .iter()
            .map(|step| (step.index, step.repeat))
            .collect();
        assert_eq!(
            shown,
            [
                (0, None),
                (1, None),
                (2, Some((2, 999))),
                (1999, None),
                (2000, None)
            ]
        );
    }

    #[test]
    fn every_step_of_a_long_schedule_is_shown_or_counted() {
        let shown = abridge(&(0..1000).collect::<Vec<_>>(), 0);
        assert_eq!(
            shown.len() + shown.iter().map(|step| step.omitted).sum::<usize>(),
            1000
        );
        assert_eq!(shown.len(), 300);
    }
}

//! Matching a glob against the ids of a table.

use glob::Pattern;

use crate::error::{Error, require};

/// Ids, packed end to end.
#[derive(Debug)]
pub struct Ids {
    text: String,
    bounds: Vec<usize>,
}

impl Ids {
    pub fn new(text: String, lengths: &[u32]) -> Result<Self, Error> {
        let mut bounds = vec![0];
        for &length in lengths {
            bounds.push(bounds[bounds.len() - 1] + length as usize);
        }
        require(bounds.iter().all(|&at| text.is_char_boundary(at)), "lengths do not fit the ids")?;
        Ok(Self { text, bounds })
    }

    /// The position of the id that equals `pattern`, or else those of the ids that match it.
    pub fn matching(&self, pattern: &str) -> Vec<u32> {
        let stem = &pattern[..pattern.find(['*', '?', '[']).unwrap_or(pattern.len())];
        let rest = &pattern[stem.len()..];
        // Comparing bytes in place is several times faster than a call to `memcmp` for each id.
        let candidates = || {
            let ids = (0..).zip(self.bounds.windows(2).map(|at| &self.text[at[0]..at[1]]));
            ids.filter(|(_, id)| id.bytes().take(stem.len()).eq(stem.bytes()))
        };
        if let Some((position, _)) = candidates().find(|&(_, id)| id == pattern) {
            return vec![position];
        }
        if rest == "*" {
            return candidates().map(|(position, _)| position).collect();
        }
        // `**` has a meaning of its own in paths, but none here.
        let mut rest: Vec<char> = rest.chars().collect();
        rest.dedup_by(|a, b| (*a, *b) == ('*', '*'));
        let Ok(glob) = Pattern::new(&String::from_iter(rest)) else { return Vec::new() };
        let matches = candidates().filter(|(_, id)| glob.matches(&id[stem.len()..]));
        matches.map(|(position, _)| position).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn globs_and_ids_that_look_like_globs() {
        let ids = Ids::new("A1A12B/2é[1]".into(), &[2, 3, 3, 5]).unwrap();
        let cases: [(&str, &[u32]); 7] = [
            ("A1", &[0]),
            ("A**", &[0, 1]),
            ("*2", &[1, 2]),
            ("[!A]*", &[2, 3]),
            ("?[0-1]", &[0]),
            ("é[1]", &[3]),
            ("A[", &[]),
        ];
        for (pattern, expected) in cases {
            assert_eq!(ids.matching(pattern), expected, "{pattern}");
        }
    }
}

//! Addresses, and what they do to each item that they reach.
//!
//! Values are replaced first, and factors multiply the result.

use std::ops::Range;

use super::products::{Product, Products, Recipe, Term};
use crate::error::{Error, require};
use crate::study::{FLIGHTLINE_EVENTS, SHOP_EVENTS, Study};

/// The parameter that an address names. Events count the flight line's, and then the shop's.
#[derive(Clone, Debug)]
pub enum Field {
    Mfhbma,
    CndRate,
    MinorRate,
    Rate,
    OkRate,
    NrtsShare,
    Hours(Range<usize>),
    Crew(Range<usize>),
}

impl Field {
    pub(super) fn of_lrus(&self) -> bool {
        match self {
            Self::Mfhbma | Self::CndRate | Self::MinorRate => false,
            Self::Rate | Self::OkRate | Self::NrtsShare => true,
            Self::Hours(events) | Self::Crew(events) => events.start >= FLIGHTLINE_EVENTS,
        }
    }
}

/// A field of some subsystems or LRUs, to be multiplied or replaced by a variant's value.
#[derive(Clone, Debug)]
pub struct Address<'a> {
    pub field: Field,
    pub items: &'a [u32],
    pub replaces: bool,
}

/// What becomes of one value.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Change {
    pub replacement: Option<Product>,
    pub factor: Product,
}

impl Change {
    #[inline]
    pub fn apply(self, base: Term, products: &mut Products) -> Term {
        let value = self.replacement.map_or(base, |product| Term(1.0, product));
        products.multiply(value, Term(1.0, self.factor))
    }
}

/// What becomes of an item. Subsystems and LRUs each use their own fields.
#[derive(Clone, Debug, Default)]
pub(super) struct Changes {
    /// Of 1/MFHBMA.
    pub action_rate: Change,
    pub cnd_rate: Change,
    pub minor_rate: Change,
    pub rate: Change,
    pub ok_rate: Change,
    pub nrts_share: Change,
    pub hours: [Change; FLIGHTLINE_EVENTS + SHOP_EVENTS],
    pub crew: [Change; FLIGHTLINE_EVENTS + SHOP_EVENTS],
}

impl Changes {
    fn of(&mut self, field: &Field) -> Option<&mut [Change]> {
        Some(std::slice::from_mut(match field {
            Field::Mfhbma => &mut self.action_rate,
            Field::CndRate => &mut self.cnd_rate,
            Field::MinorRate => &mut self.minor_rate,
            Field::Rate => &mut self.rate,
            Field::OkRate => &mut self.ok_rate,
            Field::NrtsShare => &mut self.nrts_share,
            Field::Hours(events) => return self.hours.get_mut(events.clone()),
            Field::Crew(events) => return self.crew.get_mut(events.clone()),
        }))
    }
}

/// The [`Changes`] of every item. Items reached by the same addresses share one entry.
pub(super) struct Reach {
    /// The first is that of the items which nothing reaches.
    pub classes: Vec<Changes>,
    pub subsystems: Vec<u32>,
    pub lrus: Vec<u32>,
}

impl Reach {
    pub fn new(
        study: &Study,
        addresses: &[Address],
        products: &mut Products,
    ) -> Result<Self, Error> {
        let mut reach = Self {
            classes: vec![Changes::default()],
            subsystems: vec![0; study.subsystems.len()],
            lrus: vec![0; study.lrus.len()],
        };
        for (index, address) in addresses.iter().enumerate() {
            let value = products.intern(match address.field {
                Field::Mfhbma => Recipe::Reciprocal(index),
                _ => Recipe::Value(index),
            });
            reach.split(address, value, products)?;
        }
        Ok(reach)
    }

    /// Moves the items that `address` reaches into new classes, one for each class they were in.
    fn split(
        &mut self,
        address: &Address,
        value: Product,
        products: &mut Products,
    ) -> Result<(), Error> {
        let items = if address.field.of_lrus() { &mut self.lrus } else { &mut self.subsystems };
        require(address.items.is_sorted_by(|a, b| a < b), "items are not in order")?;
        let mut successors = vec![0; self.classes.len()];
        for &item in address.items {
            let class = items.get_mut(item as usize).ok_or(Error::Malformed("no such item"))?;
            let successor = &mut successors[*class as usize];
            if *successor == 0 {
                let mut changes = self.classes[*class as usize].clone();
                for change in changes.of(&address.field).ok_or(Error::Malformed("no such event"))? {
                    if address.replaces {
                        change.replacement = Some(value);
                    } else {
                        change.factor = products.times(change.factor, value);
                    }
                }
                *successor = self.classes.len() as u32;
                self.classes.push(changes);
            }
            *class = *successor;
        }
        Ok(())
    }

    pub fn subsystem(&self, index: usize) -> &Changes {
        &self.classes[self.subsystems[index] as usize]
    }

    pub fn lru(&self, index: usize) -> &Changes {
        &self.classes[self.lrus[index] as usize]
    }
}

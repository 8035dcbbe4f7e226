//! The tables of virtual substitution, as data (Kosta, section 2.5 and appendices A.3 and A.4).
//!
//! `f` is the polynomial whose root is substituted, and `g` is the target, of a lower degree.
//! The relations that have no row are the negations of those that have one.

use super::Which::{self, Falling, First, Last, Linear, Middle, Only, Rising};
use crate::number::{Sign, Signs};

use Cubic::{At, Discriminant};
use Invariant::{CubicDiscriminant, QuadraticDiscriminant, Turning};
use Place::{Alpha1, Alpha2, Beta, Beta1, Beta2};
use Quadratic::{LeadMiddle, LeadNorm, LeadSlope, Norm, SlopeMiddle};
use Scheme::{All, Any, Is};
use Target::{F, F1, F2, G};

const LT: Signs = Signs::LT;
const LE: Signs = Signs::LE;
const EQ: Signs = Signs::EQ;
const GE: Signs = Signs::GE;
const GT: Signs = Signs::GT;

/// A formula over the signs of quantities.
pub enum Scheme<Q: 'static> {
    Is(Q, Signs),
    All(&'static [Scheme<Q>]),
    Any(&'static [Scheme<Q>]),
}

/// How `f` passes through a simple root: up, down, or the way its leading coefficient says.
#[derive(Clone, Copy)]
pub enum Slope {
    Fixed(Sign),
    TimesLead(Sign),
}

/// Quantities of `f` alone, with coefficients `a, b, c, d` from the highest down.
#[derive(Clone, Copy)]
pub enum Invariant {
    /// `b^2 - 4ac`.
    QuadraticDiscriminant,
    /// `b^2 c^2 - 4ac^3 - 4b^3 d - 27a^2 d^2 + 18abcd`, the negative of the thesis's `D_f`.
    CubicDiscriminant,
    /// `b^2 - 3ac`, positive if the cubic has two turning points.
    Turning,
}

const SEVERAL_ROOTS: Scheme<Invariant> = All(&[Is(Turning, GT), Is(CubicDiscriminant, GE)]);

/// Each root with its slope and its guard, apart from the sign of the leading coefficient.
/// A double root belongs to both of the rows that meet in it.
#[rustfmt::skip]
pub const ROOTS: [(Which, Slope, Scheme<Invariant>); 7] = [
    (Linear,  Slope::TimesLead(Sign::Positive), All(&[])),
    (Falling, Slope::Fixed(Sign::Negative),     Is(QuadraticDiscriminant, GE)),
    (Rising,  Slope::Fixed(Sign::Positive),     Is(QuadraticDiscriminant, GE)),
    (Only,    Slope::TimesLead(Sign::Positive), Any(&[Is(Turning, LE), Is(CubicDiscriminant, LT)])),
    (First,   Slope::TimesLead(Sign::Positive), SEVERAL_ROOTS),
    (Middle,  Slope::TimesLead(Sign::Negative), SEVERAL_ROOTS),
    (Last,    Slope::TimesLead(Sign::Positive), SEVERAL_ROOTS),
];

/// Products for `f = ax^2 + bx + c` and `g = px + q`, of the lead `a`, the slope `p`, the middle
/// `2aq - pb` and the norm `aq^2 + p^2 c - pbq`.
#[derive(Clone, Copy)]
pub enum Quadratic {
    Norm,
    LeadNorm,
    LeadSlope,
    LeadMiddle,
    SlopeMiddle,
}

/// A root of a quadratic in a linear target. Either sign of the lead and a double root are fine.
#[rustfmt::skip]
pub const QUADRATIC: [(Which, Signs, Scheme<Quadratic>); 6] = [
    (Falling, EQ, All(&[Is(Norm, EQ), Is(SlopeMiddle, GE)])),
    (Rising,  EQ, All(&[Is(Norm, EQ), Is(SlopeMiddle, LE)])),
    (Falling, LT, Any(&[All(&[Is(LeadMiddle, LT), Is(LeadNorm, GT)]), All(&[Is(LeadSlope, GE), Any(&[Is(LeadMiddle, LT), Is(LeadNorm, LT)])])])),
    (Rising,  LT, Any(&[All(&[Is(LeadMiddle, LT), Is(LeadNorm, GT)]), All(&[Is(LeadSlope, LE), Any(&[Is(LeadMiddle, LT), Is(LeadNorm, LT)])])])),
    (Falling, LE, Any(&[All(&[Is(LeadMiddle, LE), Is(LeadNorm, GE)]), All(&[Is(LeadSlope, GE), Is(LeadNorm, LE)])])),
    (Rising,  LE, Any(&[All(&[Is(LeadMiddle, LE), Is(LeadNorm, GE)]), All(&[Is(LeadSlope, LE), Is(LeadNorm, LE)])])),
];

/// `f`, its first and second derivatives, or `g`.
#[derive(Clone, Copy)]
pub enum Target {
    F,
    F1,
    F2,
    G,
}

/// The roots `Alpha1 < Alpha2` of `f'`, `Beta` of a linear `g`, `Beta1 <= Beta2` of a quadratic one.
#[derive(Clone, Copy)]
pub enum Place {
    Alpha1,
    Alpha2,
    Beta,
    Beta1,
    Beta2,
}

#[derive(Clone, Copy)]
pub enum Cubic {
    /// A virtual substitution of a lower degree.
    At(Target, Place),
    /// That of `g`.
    Discriminant,
}

const fn at(target: Target, signs: Signs, place: Place) -> Scheme<Cubic> {
    Is(At(target, place), signs)
}

/// A root of a cubic in a linear target, both with positive leading coefficients.
#[rustfmt::skip]
pub const CUBIC_LINEAR: [(Which, Signs, Scheme<Cubic>); 12] = [
    (Only,   EQ, at(F, EQ, Beta)),
    (First,  EQ, All(&[at(F, EQ, Beta), at(G, GE, Alpha1)])),
    (Middle, EQ, All(&[at(F, EQ, Beta), at(F1, LE, Beta)])),
    (Last,   EQ, All(&[at(F, EQ, Beta), at(F1, GE, Beta), at(F2, GE, Beta)])),
    (Only,   LT, at(F, GT, Beta)),
    (First,  LT, Any(&[at(F, GT, Beta), at(G, LT, Alpha1)])),
    (Middle, LT, Any(&[at(G, LT, Alpha2), All(&[at(F, LT, Beta), at(G, LT, Alpha1)])])),
    (Last,   LT, All(&[at(F, GT, Beta), at(G, LT, Alpha2)])),
    (Only,   LE, at(F, GE, Beta)),
    (First,  LE, Any(&[at(F, GE, Beta), at(G, LE, Alpha1)])),
    (Middle, LE, Any(&[at(G, LE, Alpha2), All(&[at(F, LE, Beta), at(G, LE, Alpha1)])])),
    (Last,   LE, All(&[at(F, GE, Beta), at(G, LE, Alpha2)])),
];

/// A root of a cubic in a quadratic target, both with positive leading coefficients.
#[rustfmt::skip]
pub const CUBIC_QUADRATIC: [(Which, Signs, Scheme<Cubic>); 12] = [
    (Only,   EQ, All(&[Is(Discriminant, GE), Any(&[at(F, EQ, Beta1), at(F, EQ, Beta2)])])),
    (First,  EQ, All(&[Is(Discriminant, GE), Any(&[All(&[at(F, EQ, Beta1), at(F1, GE, Beta1), at(F2, LE, Beta1)]), All(&[at(F, EQ, Beta2), at(F1, GE, Beta2), at(F2, LE, Beta2)])])])),
    (Middle, EQ, All(&[Is(Discriminant, GE), Any(&[All(&[at(F, EQ, Beta1), at(F1, LE, Beta1)]), All(&[at(F, EQ, Beta2), at(F1, LE, Beta2)])])])),
    (Last,   EQ, All(&[Is(Discriminant, GE), Any(&[All(&[at(F, EQ, Beta1), at(F1, GE, Beta1), at(F2, GE, Beta1)]), All(&[at(F, EQ, Beta2), at(F1, GE, Beta2), at(F2, GE, Beta2)])])])),
    (Only,   LT, All(&[Is(Discriminant, GT), at(F, LT, Beta1), at(F, GT, Beta2)])),
    (First,  LT, All(&[Is(Discriminant, GT), at(F, LT, Beta1), at(F1, GE, Beta1), at(F2, LE, Beta1), Any(&[at(F, GT, Beta2), at(G, LT, Alpha1)])])),
    (Middle, LT, All(&[Is(Discriminant, GT), Any(&[at(F, GT, Beta1), at(G, LT, Alpha1)]), Any(&[at(F, LT, Beta2), at(G, LT, Alpha2)])])),
    (Last,   LT, All(&[Is(Discriminant, GT), Any(&[at(F, LT, Beta1), at(G, LT, Alpha2)]), at(F, GT, Beta2), at(F1, GE, Beta2), at(F2, GE, Beta2)])),
    (Only,   LE, All(&[Is(Discriminant, GE), at(F, LE, Beta1), at(F, GE, Beta2)])),
    (First,  LE, All(&[Is(Discriminant, GE), at(F, LE, Beta1), at(F1, GE, Beta1), at(F2, LE, Beta1), Any(&[at(F, GE, Beta2), at(G, LE, Alpha1)])])),
    (Middle, LE, All(&[Is(Discriminant, GE), Any(&[All(&[at(F, GE, Beta1), at(F1, LE, Beta1)]), at(G, LE, Alpha1)]), Any(&[at(F, LE, Beta2), at(G, LE, Alpha2)])])),
    (Last,   LE, All(&[Is(Discriminant, GE), Any(&[at(F, LE, Beta1), at(G, LE, Alpha2)]), at(F, GE, Beta2), at(F1, GE, Beta2), at(F2, GE, Beta2)])),
];

//! Checks one lemma's body, by the rule that its first line names.
//!
//! The rules `without` and `columns` each turn their statement into another, which a tree then proves.

use std::io::BufRead;

use super::context::ProofContext;
use super::rows::RowSource;
use super::statement::{ExcessRule, Statement, Subject};
use super::tree::check_tree;
use super::without::set_hubs_aside;
use crate::clusters::{check_subgraph, reduce_to_packing};
use crate::number::subtract;
use crate::text::Lines;
use crate::{Axioms, Objective, Vertex};

/// Reads up to and including the line `end`. A fault is on the line that was read last.
pub fn check_lemma(
    context: &ProofContext,
    statement: &Statement,
    body: &mut Lines<impl BufRead>,
) -> Result<(), String> {
    match &statement.subject {
        Subject::Sum(_) => check_tree(context, statement, RowSource::Solution, body),
        Subject::Each(_) => check_tree(context, statement, RowSource::OneCluster, body),
        Subject::Excess { part, rule } => match rule {
            ExcessRule::Tree => check_tree(context, statement, RowSource::Solution, body),
            ExcessRule::Without { hubs } => check_without(context, statement, part, hubs, body),
            ExcessRule::Columns => check_columns(context, statement, part, body),
            ExcessRule::Subgraph => {
                let abort = &context.allowance.abort;
                check_subgraph(context.axioms.instance, &context.objective, part, statement.least, body, abort)
            }
        },
    }
}

fn check_without(
    context: &ProofContext,
    statement: &Statement,
    part: &[Vertex],
    hubs: &[Vertex],
    body: &mut Lines<impl BufRead>,
) -> Result<(), String> {
    let without_hubs = set_hubs_aside(context.axioms.instance, part, hubs, context.allowance)?;
    let about_the_rest = Statement {
        subject: Subject::Excess { part: part.to_vec(), rule: ExcessRule::Tree },
        least: subtract(statement.least, without_hubs.least_cost_at_hubs)?,
        ..*statement
    };
    // The earlier lemmas and the claimed bound are about another instance, so this context has neither.
    let rest = &without_hubs.rest;
    let context = ProofContext::new(Objective::new(rest), Axioms::new(rest), context.allowance);
    check_tree(&context, &about_the_rest, RowSource::Solution, body)
}

fn check_columns(
    context: &ProofContext,
    statement: &Statement,
    part: &[Vertex],
    body: &mut Lines<impl BufRead>,
) -> Result<(), String> {
    let abort = &context.allowance.abort;
    let packing = reduce_to_packing(&context.axioms, &context.objective, part, statement.least, body, abort)?;
    let about_packings = Statement { subject: Subject::Sum(packing.terms), least: packing.least, ..*statement };
    check_tree(context, &about_packings, RowSource::Columns(&packing.columns), body)
}

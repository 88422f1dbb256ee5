//! The SAT and ILP encodings as files for outside solvers.
//!
//! Comments at the top say what the objective and each meaningful variable stand for.

use std::io::{self, Write};

use clustercert_checker::{Cost, Instance, decimal};
use varisat::Lit;

use crate::ilp::program::{ONE, Program, Terms, negated};
use crate::meaning::Meaning;
use crate::query::{Query, Unknown};
use crate::sat::counter::{Sum, digit_values, limit};
use crate::sat::encode::Encoding;
use crate::sat::formula::Formula;
use crate::{ilp, sat};

const MOST_CLAUSES: usize = 20_000_000;
const MOST_ROWS: usize = 5_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Cnf,
    /// With a `p wcnf` header, and hard clauses marked by a large weight.
    Wcnf,
    /// The form of the MaxSAT Evaluations since 2022: no header, and hard clauses marked `h`.
    Wcnf2022,
    Lp,
    Opb,
}

/// An encoding that is ready to be written.
pub struct Export<'a> {
    instance: &'a Instance,
    at_most: Option<Cost>,
    body: Body<'a>,
}

enum Body<'a> {
    Cnf(Formula<'a>),
    Wcnf { formula: Formula<'a>, cost: Sum, has_header: bool },
    Lp(Program<'a>),
    Opb(Program<'a>),
}

impl<'a> Export<'a> {
    /// Encodes the solutions of cost at most `query.at_most`. Every format but CNF minimises the cost.
    pub fn new(query: &Query<'a>, format: Format) -> Result<Self, Unknown> {
        let body = match format {
            Format::Cnf => Body::Cnf(sat::encode::encode(query, MOST_CLAUSES)?.formula),
            Format::Wcnf | Format::Wcnf2022 => {
                let Encoding { mut formula, costs, .. } = sat::encode::encode(query, MOST_CLAUSES)?;
                let cost = one_sum(&mut formula, costs)?;
                if cost.largest() - cost.constant >= i64::MAX.into() {
                    return Err(Unknown::TooLarge("the weights do not fit the 63 bits of WCNF".into()));
                }
                Body::Wcnf { formula, cost, has_header: format == Format::Wcnf }
            }
            Format::Lp => Body::Lp(ilp::encode::encode(query, MOST_ROWS)?),
            Format::Opb => Body::Opb(in_binary(ilp::encode::encode(query, MOST_ROWS)?)),
        };
        Ok(Self { instance: query.instance, at_most: query.at_most, body })
    }

    /// The number of variables, and of clauses or rows.
    pub fn size(&self) -> (usize, usize) {
        match &self.body {
            Body::Cnf(formula) => (formula.clauses.var_count(), formula.clauses.len()),
            Body::Wcnf { formula, cost, .. } => {
                (formula.clauses.var_count(), formula.clauses.len() + cost.terms.len())
            }
            Body::Lp(program) | Body::Opb(program) => (program.columns.len(), program.rows.len()),
        }
    }

    /// Each variable that stands for part of a solution: its name, what it says, and of which vertices.
    pub fn map(&self) -> Vec<(String, &'static str, Vec<&'a str>)> {
        let meanings: Vec<_> = match &self.body {
            Body::Cnf(formula) | Body::Wcnf { formula, .. } => {
                formula.meanings.iter().map(|&(literal, meaning)| (literal.to_string(), meaning)).collect()
            }
            Body::Lp(program) | Body::Opb(program) => {
                let columns = (1..).zip(&program.columns);
                columns.filter_map(|(number, column)| Some((format!("x{number}"), column.meaning?))).collect()
            }
        };
        let describe = |(variable, meaning)| {
            let (word, vertices) = match meaning {
                Meaning::Together(u, v) => ("together", vec![u, v]),
                Meaning::Leads(u, v) => ("leads", vec![u, v]),
                Meaning::LeftOut(u, v) => ("left-out", vec![u, v]),
                Meaning::Deleted(v) => ("deleted", vec![v]),
                Meaning::Member(v) => ("member", vec![v]),
            };
            (variable, word, vertices.into_iter().map(|v| self.instance.name(v)).collect())
        };
        meanings.into_iter().map(describe).collect()
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let (variables, constraints) = self.size();
        let decimals = self.instance.cost_decimals();
        let cost_is = |constant| {
            format!("cost = {} + {} * objective", decimal(constant, decimals), decimal(1, decimals))
        };
        match &self.body {
            Body::Cnf(formula) => {
                self.write_comments(out, "c", None)?;
                writeln!(out, "p cnf {variables} {constraints}")?;
                formula.clauses.iter().try_for_each(|clause| write_clause(out, clause))
            }
            Body::Wcnf { formula, cost, has_header } => {
                self.write_comments(out, "c", Some(cost_is(cost.constant)))?;
                let top = cost.largest() - cost.constant + 1;
                let hard = if *has_header { top.to_string() } else { "h".to_string() };
                if *has_header {
                    writeln!(out, "p wcnf {variables} {constraints} {top}")?;
                }
                for clause in formula.clauses.iter() {
                    write!(out, "{hard} ")?;
                    write_clause(out, clause)?;
                }
                cost.terms.iter().try_for_each(|&(literal, weight)| writeln!(out, "{weight} {} 0", !literal))
            }
            Body::Lp(program) => {
                self.write_comments(out, "\\", Some("cost = 0 + 1 * objective".into()))?;
                write_lp(out, program, decimals)
            }
            Body::Opb(program) => {
                let bits = integer_bits(program);
                writeln!(
                    out,
                    "* #variable= {variables} #constraint= {constraints} #equal= 0 intsize= {bits}"
                )?;
                self.write_comments(out, "*", Some(cost_is(0)))?;
                write_opb(out, program)
            }
        }
    }

    fn write_comments(&self, out: &mut dyn Write, mark: &str, objective: Option<String>) -> io::Result<()> {
        let instance = self.instance;
        write!(out, "{mark} clustercert: the solutions of {}", instance.problem.name())?;
        if let Some(most) = self.at_most {
            write!(out, " of cost at most {}", decimal(most, instance.cost_decimals()))?;
        }
        writeln!(out)?;
        if let Some(objective) = objective {
            writeln!(out, "{mark} {objective}")?;
        }
        if let Some(scale) = instance.quality_scale() {
            writeln!(out, "{mark} quality = -cost / {scale}")?;
        }
        for (variable, word, names) in self.map() {
            let names: Vec<_> = names.into_iter().map(quoted).collect();
            writeln!(out, "{mark} var {variable} {word} {}", names.join(" "))?;
        }
        Ok(())
    }
}

/// A JSON string in printable ASCII, which no reader can take for the end of a comment.
fn quoted(name: &str) -> String {
    let escape = |unit: u16| match u8::try_from(unit) {
        Ok(byte @ b' '..=b'~') if byte != b'"' && byte != b'\\' => char::from(byte).to_string(),
        _ => format!("\\u{unit:04x}"),
    };
    format!("\"{}\"", name.encode_utf16().map(escape).collect::<String>())
}

/// A sum that is at least each of the given ones, and can equal the largest.
fn one_sum(formula: &mut Formula, mut sums: Vec<Sum>) -> Result<Sum, Unknown> {
    if sums.len() == 1 {
        return Ok(sums.remove(0));
    }
    let largest = sums.iter().map(Sum::largest).max().unwrap_or(0);
    let digits: Vec<_> = digit_values(largest).map(|value| (formula.fresh(), value)).collect();
    for mut sum in sums {
        for &(digit, value) in &digits {
            sum.add(digit, -value);
        }
        limit(formula, &sum, 0)?;
    }
    Ok(Sum { constant: 0, terms: digits })
}

/// Spells each variable that can exceed 1 in binary digits, of which it stays the lowest.
fn in_binary(mut program: Program) -> Program {
    for variable in 0..program.columns.len() {
        let upper = std::mem::replace(&mut program.columns[variable].upper, 1);
        if upper > 1 {
            let digits: Terms = digit_values(upper).skip(1).map(|value| (program.helper(1), value)).collect();
            for terms in program.rows.iter_mut().map(|row| &mut row.terms).chain([&mut program.objective]) {
                if let Some(&(_, factor)) = terms.iter().find(|term| term.0 == variable) {
                    terms.extend(digits.iter().map(|&(digit, value)| (digit, factor * value)));
                }
            }
        }
    }
    program
}

fn write_clause(out: &mut dyn Write, clause: &[Lit]) -> io::Result<()> {
    clause.iter().try_for_each(|literal| write!(out, "{literal} "))?;
    writeln!(out, "0")
}

/// Readers take neither an empty sum nor, in the LP format, a long line.
fn write_terms(out: &mut dyn Write, terms: &Terms, decimals: u32, per_line: usize) -> io::Result<()> {
    let nothing = terms.is_empty().then_some((ONE, 0));
    for (i, &(variable, factor)) in terms.iter().chain(&nothing).enumerate() {
        let gap = if i > 0 && i.is_multiple_of(per_line) { "\n " } else { "" };
        let sign = if factor < 0 { '-' } else { '+' };
        write!(out, "{gap}{sign}{} x{} ", decimal(factor.abs(), decimals), variable + 1)?;
    }
    Ok(())
}

fn write_lp(out: &mut dyn Write, program: &Program, decimals: u32) -> io::Result<()> {
    const TERMS_PER_LINE: usize = 5;
    write!(out, "Minimize\n cost: ")?;
    write_terms(out, &program.objective, decimals, TERMS_PER_LINE)?;
    writeln!(out, "\nSubject To")?;
    for (number, row) in (1..).zip(&program.rows) {
        write!(out, " r{number}: ")?;
        write_terms(out, &row.terms, 0, TERMS_PER_LINE)?;
        writeln!(out, "<= {}", row.bound)?;
    }
    writeln!(out, "Bounds")?;
    for (number, column) in (1..).zip(&program.columns) {
        writeln!(out, " 0 <= x{number} <= {}", column.upper)?;
    }
    writeln!(out, "General")?;
    (1..=program.columns.len()).try_for_each(|number| writeln!(out, " x{number}"))?;
    writeln!(out, "End")
}

/// OPB's `intsize`: the bits in the largest sum of the absolute values of one line's numbers.
fn integer_bits(program: &Program) -> u32 {
    let width = |terms: &Terms| terms.iter().map(|term| term.1.abs()).sum::<Cost>();
    let rows = program.rows.iter().map(|row| width(&row.terms) + row.bound.abs());
    rows.fold(width(&program.objective), Cost::max).max(1).ilog2() + 1
}

fn write_opb(out: &mut dyn Write, program: &Program) -> io::Result<()> {
    write!(out, "min: ")?;
    write_terms(out, &program.objective, 0, usize::MAX)?;
    writeln!(out, ";")?;
    for row in &program.rows {
        write_terms(out, &negated(&row.terms), 0, usize::MAX)?;
        writeln!(out, ">= {} ;", -row.bound)?;
    }
    Ok(())
}

//! `completions` and `man`, both made from the argument definitions.

use std::io;

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;
use serde_json::json;

use super::exit::{Error, Exit};
use super::{Cli, print};

#[derive(clap::Args)]
pub struct Completions {
    /// The shell to write the script for
    shell: Shell,
}

pub fn completions(arguments: Completions, json: bool) -> Result<Exit, Error> {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut Cli::command(), "clustercert", &mut script);
    show(&script, json)
}

pub fn man(json: bool) -> Result<Exit, Error> {
    let mut command = Cli::command().disable_help_subcommand(true);
    command.build();
    show(&man_page(&command).map_err(Error::usage)?, json)
}

/// One page for the whole program, with a section for each command.
fn man_page(program: &clap::Command) -> io::Result<Vec<u8>> {
    let mut page = Vec::new();
    let man = Man::new(program.clone());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_description_section(&mut page)?;
    man.render_options_section(&mut page)?;
    program.get_subcommands().try_for_each(|command| describe(command, &mut page))?;
    man.render_extra_section(&mut page)?;
    Ok(page)
}

fn describe(command: &clap::Command, page: &mut Vec<u8>) -> io::Result<()> {
    let man = Man::new(command.clone());
    let mut sections = Vec::new();
    man.render_synopsis_section(&mut sections)?;
    man.render_description_section(&mut sections)?;
    man.render_options_section(&mut sections)?;
    let title = command.get_bin_name().unwrap_or(command.get_name()).to_uppercase();
    let subsections = String::from_utf8_lossy(&sections).replace("\n.SH ", "\n.SS ");
    page.extend(format!(".SH \"{title}\"\n{subsections}").bytes());
    command.get_subcommands().try_for_each(|inner| describe(inner, page))
}

fn show(text: &[u8], json: bool) -> Result<Exit, Error> {
    match json {
        true => print::json(&json!({"text": String::from_utf8_lossy(text)}))?,
        false => print::stream(|out| out.write_all(text))?,
    }
    Ok(Exit::Done)
}

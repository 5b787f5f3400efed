//! `grade completions`: a script that teaches a shell the commands, flags and exercises.

use std::process::ExitCode;

use anyhow::Result;
use clap::builder::PossibleValuesParser;
use clap::builder::Resettable::Reset;
use clap::{Arg, Args, Command, CommandFactory};
use clap_complete::Shell;

use super::target::PackArg;
use super::{Cli, output};

#[derive(Args)]
#[command(after_help = "\
To install:
  bash        grade completions bash > ~/.local/share/bash-completion/completions/grade
  zsh         grade completions zsh > ~/.zfunc/_grade    (with ~/.zfunc in fpath)
  fish        grade completions fish > ~/.config/fish/completions/grade.fish
  powershell  grade completions powershell >> $PROFILE")]
pub struct Completions {
    shell: Shell,
    #[command(flatten)]
    pack: PackArg,
}

impl Completions {
    pub fn run(self) -> Result<ExitCode> {
        let catalog = self.pack.load()?.catalog;
        // Clap keeps names for good, and the program ends here.
        let ids = catalog
            .all()
            .iter()
            .map(|exercise| &*exercise.id.clone().leak());
        let mut command = for_completion(&Cli::command(), &ids.collect::<Vec<_>>())
            .version(env!("CARGO_PKG_VERSION"));
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "grade", &mut script);
        output::print(&String::from_utf8(script)?)?;
        Ok(ExitCode::SUCCESS)
    }
}

/// A command without what is hidden, which the generators would offer, and with exercises as values.
fn for_completion(command: &Command, ids: &[&'static str]) -> Command {
    // A rule about a flag that is left out would not build.
    let alone = |arg: &Arg| arg.clone().conflicts_with(Reset).requires(Reset);
    let offer = |arg: &Arg| match arg.get_value_names() {
        Some([name]) if name == "ID" || name == "EXERCISE" => {
            alone(arg).value_parser(PossibleValuesParser::new(ids))
        }
        _ => alone(arg),
    };
    let args = command.get_arguments().filter(|arg| !arg.is_hide_set());
    let subcommands = command.get_subcommands().filter(|sub| !sub.is_hide_set());
    Command::new(&*command.get_name().to_owned().leak())
        .about(command.get_about().cloned().unwrap_or_default())
        .args(args.map(offer))
        .subcommands(subcommands.map(|sub| for_completion(sub, ids)))
}

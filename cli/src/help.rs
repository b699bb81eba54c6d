//! The first page of `--help`, with the commands in groups. Clap groups only options.

use clap::Command;

const GROUPS: [(&str, &[&str]); 6] = [
    ("Count", &["count", "estimate", "timeline", "merge"]),
    ("Explain a count", &["census", "local", "list"]),
    ("Find sides", &["camps", "caterpillars"]),
    ("Find dense parts", &["peel", "bitruss", "bicliques"]),
    ("Make and check", &["edges", "generate", "verify", "bench"]),
    ("Set up", &["devices", "completions", "man"]),
];

pub fn grouped(command: Command) -> Command {
    let styles = command.get_styles();
    let (header, literal) = (styles.get_header(), styles.get_literal());
    let mut template = String::from("{about-with-newline}\n{usage-heading} {usage}\n");
    for (title, names) in GROUPS {
        template += &format!("\n{header}{title}:{header:#}\n");
        for listed in names
            .iter()
            .filter_map(|name| command.find_subcommand(name))
        {
            let about = listed.get_about().cloned().unwrap_or_default();
            template += &format!("  {literal}{:<14}{literal:#}{about}\n", listed.get_name());
        }
    }
    template += &format!("\n{header}Options:{header:#}\n{{options}}{{after-help}}");
    command.help_template(template)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::commands::Cli;
    use clap::CommandFactory;

    #[test]
    fn the_page_has_every_command_and_general_option() {
        let page = grouped(Cli::command()).render_help().to_string();
        for command in Cli::command().get_subcommands() {
            let line = format!("\n  {} ", command.get_name());
            assert_eq!(page.matches(&line).count(), 1, "{line}");
        }
        assert!(page.contains("--threads") && page.contains("Exit status"));
    }
}

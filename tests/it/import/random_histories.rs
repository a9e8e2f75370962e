//! For random histories, repeated imports give the same result as one fresh import, and every line
//! counts once.

use super::Project;
use crate::support::database::Engine;
use crate::tester::on_both_engines;

on_both_engines![repeated_imports_equal_a_fresh_one];

/// The default number of histories. `TONNAGE_TEST_HISTORIES` overrides it.
const HISTORIES: u64 = 4;
const STEPS: usize = 30;

/// Authors that share a name, a nickname that `.mailmap` can join, a GitHub account, a bot and an
/// agent.
const AUTHORS: [&str; 7] = [
    "Author One <one@example.com>",
    "author one <one@home.example>",
    "uno <uno@example.com>",
    "Author Two <two@example.com>",
    "Author Two <2+second@users.noreply.github.com>",
    "depot-bot <depot@example.com>",
    "Copilot <198982749+Copilot@users.noreply.github.com>",
];

struct Generator<'a> {
    project: &'a Project,
    random: fastrand::Rng,
    /// The last number given to a pull request or a file.
    counter: usize,
}

impl Generator<'_> {
    fn next_number(&mut self) -> usize {
        self.counter += 1;
        self.counter
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    /// Every commit adds a file of its own, so merges never conflict.
    fn commit(&mut self, subject: &str) {
        let name = format!("file{}", self.next_number());
        let trailer = match self.random.u8(..4) {
            0 => format!("\n\nCo-authored-by: {}", self.pick(&AUTHORS)),
            _ => String::new(),
        };
        let author = self.pick(&AUTHORS);
        self.project.write(
            author,
            &format!("{subject}{trailer}"),
            &name,
            self.random.usize(1..30),
        );
    }

    fn topic(&mut self, start: &str) {
        self.project.branch("topic", start);
        for _ in 0..self.random.usize(1..4) {
            self.commit("Part");
        }
    }

    fn step(&mut self) {
        let p = self.project;
        let [branch, other] = self.pick(&[["main", "develop"], ["develop", "main"]]);
        let number = self.next_number();
        p.git.switch(branch);
        match self.random.u8(..12) {
            0 => self.commit("Direct"),
            1 => self.commit(&format!("Squash (#{number})")),
            2 | 3 => {
                self.topic(branch);
                p.merge_pull_request(number, "topic", branch);
            }
            4 => {
                self.topic(other);
                p.merge_pull_request(number, "topic", branch);
            }
            5 => p.merge_pull_request(number, other, branch),
            6 => {
                // Someone whose clone was behind pulls and pushes, which changes the first-parent
                // history.
                self.topic(branch);
                p.git.switch(branch);
                self.commit("Pushed first");
                let subjects = [
                    format!("Merge branch '{branch}' of example.com:acme/shop"),
                    "Sync".to_owned(),
                ];
                p.merge(branch, "topic", &subjects[self.random.usize(..2)]);
                p.branch(branch, "topic");
            }
            7 => {
                self.topic(branch);
                p.merge_pull_request(number, "topic", branch);
                p.merge(
                    "topic",
                    other,
                    &format!("Merge branch 'topic' into {other}"),
                );
            }
            8 => {
                self.commit("Draft");
                p.merge("develop", "main", "Merge branch 'develop'");
            }
            9 => {
                p.git.switch("main");
                p.git
                    .bytes(&["reset", "--hard", &format!("HEAD~{}", self.random.u8(1..3))]);
                self.commit("After a force push");
            }
            10 => {
                let entries = [
                    "",
                    "Author One <one@example.com> <uno@example.com>\n",
                    "Author Two <uno@example.com>\n",
                ];
                std::fs::write(p.git.root.join(".git/info/exclude"), ".mailmap\n").unwrap();
                p.git.write(".mailmap", self.pick(&entries));
            }
            _ => p.merge(
                other,
                branch,
                &format!("Merge branch '{other}' into {branch}"),
            ),
        }
        p.git.switch("main");
    }
}

async fn repeated_imports_equal_a_fresh_one(engine: Engine) {
    let histories =
        std::env::var("TONNAGE_TEST_HISTORIES").map_or(HISTORIES, |count| count.parse().unwrap());
    for seed in 0..histories {
        let p = Project::new(engine).await;
        p.git.run(&["branch", "develop"]);
        let mut generator = Generator {
            project: &p,
            random: fastrand::Rng::with_seed(seed),
            counter: 0,
        };
        for _ in 0..STEPS {
            generator.step();
            match generator.random.u8(..12) {
                0..=2 => p.import().await,
                3 => p.import_from(&p.clone(&[]).root).await,
                4 => p.import_from(&p.clone(&["--depth=3"]).root).await,
                _ => continue,
            };
        }
        generator.commit("Last");
        p.import().await;
        p.cli().run("import --org fresh").await.ok();

        let change = "c.head_sha || ' ' || c.title || ' ' || p.login || ' ' || p.display_name || ' ' || c.score";
        assert_eq!(
            p.select("local", change, "c.counted").await,
            p.select("fresh", change, "c.counted").await,
            "seed {seed}"
        );
        let counted = p
            .select("local", "'' || c.effective_lines", "c.counted")
            .await;
        let counted: usize = counted
            .iter()
            .map(|lines| lines.parse::<usize>().unwrap())
            .sum();
        let written: usize = p
            .git
            .run(&["ls-files"])
            .lines()
            .map(|file| p.git.read(file).lines().count())
            .sum();
        assert_eq!(
            counted, written,
            "seed {seed}: effective lines against lines on main"
        );
    }
}

//! Random sequences of queue operations on a real database, checked against the documented rules.

use std::collections::BTreeMap;
use std::time::Duration;

use super::{Claim, JobDisposition, JobFlags, JobState, Lane, Lease, NewJob, Tenant, WaitReason};
use crate::clock::{Clock, DAY, MINUTE};
use crate::config::{StorageConfig, Vars};
use crate::model::InstallationId;
use crate::store::sql::sql;
use crate::store::{Store, StoreError};

const LANES: &[Lane] = &[Lane::Live, Lane::Background];
const REASONS: [WaitReason; 3] = [WaitReason::Model, WaitReason::Budget, WaitReason::GitHub];
const KEY_COUNT: i64 = 6;

async fn open_store() -> (Store, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().to_str().unwrap().to_owned();
    let vars = Vars::from_iter([("TONNAGE_DATA_DIR".to_owned(), path)]);
    let config = StorageConfig::from_vars(&vars).unwrap();
    let store = Store::open(&config, Clock::default()).await.unwrap();
    (store, folder)
}

fn tenant(number: i64) -> Tenant {
    InstallationId(1 + number % 2).into()
}

fn new_job(number: i64, flags: JobFlags) -> NewJob {
    NewJob {
        key: number.to_string(),
        task: String::new(),
        tenant: tenant(number),
        repository: None,
        lane: LANES[number as usize / 3 % 2],
        flags,
        delay: Duration::ZERO,
        delivery: None,
    }
}

/// An in-memory model of one job, which follows the documented rules.
#[derive(Debug)]
struct Expected {
    tenant: Tenant,
    state: JobState,
    waits_for: Option<WaitReason>,
    /// Requests that no claim has seen.
    unseen: JobFlags,
    /// The flags that the next claim must have in addition to `unseen`.
    unfinished: JobFlags,
}

struct Simulation {
    store: Store,
    random: fastrand::Rng,
    expected: BTreeMap<String, Expected>,
    running: Vec<Claim>,
    /// Claims whose lease expired, and whose job has been claimed again.
    stale: Vec<Claim>,
    /// Claims whose lease has expired, and whose job has not been claimed again yet.
    abandoned: Vec<Claim>,
}

impl Simulation {
    async fn enqueue(&mut self) {
        let regrade = JobFlags::RESCORE | JobFlags::REGRADE;
        let requests = [JobFlags::EVENT, JobFlags::BACKFILL, regrade];
        let flags = self.random.choice(requests).unwrap();
        let job = new_job(self.random.i64(0..KEY_COUNT), flags);
        let expected = self.expected.entry(job.key.clone()).or_insert(Expected {
            tenant: job.tenant,
            state: JobState::Queued,
            waits_for: None,
            unseen: JobFlags::empty(),
            unfinished: JobFlags::empty(),
        });
        if expected.state == JobState::Failed {
            expected.unfinished = JobFlags::empty();
        }
        expected.state = JobState::Queued;
        expected.waits_for = None;
        expected.unseen |= flags;
        self.store.enqueue([job]).await.unwrap();
    }

    /// Returns true if a job was due.
    async fn claim(&mut self) -> bool {
        let after = tenant(self.random.i64(0..2));
        let Some(claim) = self.store.claim(after, LANES).await.unwrap() else {
            return false;
        };
        let key = &claim.key;
        let is_running = self.running.iter().any(|other| other.key == *key);
        assert!(!is_running, "job {key} was claimed under a live lease");
        let expected = self.expected.get_mut(key).expect("a finished job ran");
        assert_eq!(expected.state, JobState::Queued, "job {key} was claimed");
        if !expected.unseen.is_empty() {
            expected.unfinished.remove(JobFlags::POST_ONLY);
        }
        expected.unfinished |= std::mem::replace(&mut expected.unseen, JobFlags::empty());
        assert_eq!(claim.flags, expected.unfinished, "flags of job {key}");
        assert_eq!(claim.waits_for, expected.waits_for, "probe of job {key}");
        let replaced = self.abandoned.extract_if(.., |old| old.key == *key);
        self.stale.extend(replaced);
        self.running.push(claim);
        true
    }

    async fn finish_paid_step(&mut self) {
        let Some(claim) = self.random.choice(&self.running) else {
            return;
        };
        let unfinished = &mut self.expected.get_mut(&claim.key).unwrap().unfinished;
        let mut tx = self.store.begin_fenced(claim.lease).await.unwrap();
        if unfinished.contains(JobFlags::REGRADE) {
            unfinished.remove(JobFlags::REGRADE);
            unfinished.insert(JobFlags::REGRADED);
            tx.mark_regraded(claim.lease).await.unwrap();
        } else {
            unfinished.insert(JobFlags::POST_ONLY);
            tx.mark_post_only(claim.lease).await.unwrap();
        }
        tx.commit().await.unwrap();
    }

    async fn release_any(&mut self) {
        let later = self.store.now() + MINUTE * self.random.u32(0..3);
        let cause = "an error".to_owned();
        let disposition = match self.random.u8(0..8) {
            0 | 1 => JobDisposition::Done,
            2 => JobDisposition::Continue(later, None),
            3 => JobDisposition::Retry(later, cause),
            4 => JobDisposition::Defer(later, cause),
            5 => JobDisposition::Fail(cause),
            _ => JobDisposition::Wait(self.random.choice(REASONS).unwrap(), cause),
        };
        self.release(disposition).await;
    }

    async fn release(&mut self, disposition: JobDisposition) {
        self.random.shuffle(&mut self.running);
        let Some(claim) = self.running.pop() else {
            return;
        };
        self.store.release(&claim, &disposition).await.unwrap();
        let expected = self.expected.get_mut(&claim.key).unwrap();
        let has_new_request = !expected.unseen.is_empty();
        expected.waits_for = None;
        match disposition {
            JobDisposition::Done => {
                expected.unfinished = JobFlags::empty();
                if !has_new_request {
                    self.expected.remove(&claim.key);
                }
                if let Some(reason) = claim.waits_for {
                    self.expect_wake(claim.tenant, reason);
                }
            }
            JobDisposition::Wait(reason, _) if !has_new_request => {
                expected.state = JobState::Waiting;
                expected.waits_for = Some(reason);
            }
            JobDisposition::Fail(_) => {
                expected.unfinished.remove(JobFlags::POST_ONLY);
                if !has_new_request {
                    expected.state = JobState::Failed;
                }
            }
            _ => {}
        }
    }

    fn expect_wake(&mut self, tenant: Tenant, reason: WaitReason) {
        for job in self.expected.values_mut() {
            let is_waiting = job.state == JobState::Waiting && job.waits_for == Some(reason);
            if is_waiting && job.tenant == tenant {
                job.state = JobState::Queued;
                job.waits_for = None;
            }
        }
    }

    async fn wake(&mut self) {
        let tenant = tenant(self.random.i64(0..2));
        let reason = self.random.choice(REASONS).unwrap();
        self.store.wake_waiting(tenant, &[reason]).await.unwrap();
        self.expect_wake(tenant, reason);
    }

    /// The database chooses the probes, so this checks their number and then follows its choice.
    async fn probe(&mut self) {
        self.store.probe_waiting().await.unwrap();
        let stored = self.stored_states().await;
        let mut probes = BTreeMap::<String, usize>::new();
        for (key, job) in &mut self.expected {
            if job.state == JobState::Waiting {
                job.state = stored[key];
                let group = format!("{:?} {:?}", job.tenant, job.waits_for);
                *probes.entry(group).or_default() += usize::from(job.state == JobState::Queued);
            }
        }
        for (group, count) in probes {
            assert_eq!(count, 1, "probes for {group}");
        }
    }

    /// Every worker dies, and time passes.
    fn expire_leases(&mut self) {
        self.abandoned.append(&mut self.running);
        self.store.clock().advance(Lease::LENGTH + 3 * MINUTE);
    }

    async fn check_stale_claims(&mut self) {
        let failure = JobDisposition::Fail(String::new());
        for claim in self.stale.drain(..) {
            let released = self.store.release(&claim, &failure).await;
            assert!(
                matches!(released, Err(StoreError::LeaseLost)),
                "{released:?}"
            );
            let fenced = self.store.begin_fenced(claim.lease).await.map(drop);
            assert!(matches!(fenced, Err(StoreError::LeaseLost)), "{fenced:?}");
        }
    }

    async fn stored_states(&self) -> BTreeMap<String, JobState> {
        let rows = sql!("SELECT key, state FROM jobs").all(&self.store).await;
        rows.unwrap().into_iter().collect()
    }

    async fn check_states(&self) {
        let expected = self.expected.iter();
        let expected = expected.map(|(key, job)| (key.clone(), job.state));
        assert_eq!(self.stored_states().await, expected.collect());
    }

    /// Once every cause is fixed, every job runs and the queue is empty.
    async fn drain(&mut self) {
        self.expire_leases();
        self.store.wake_all_waiting().await.unwrap();
        for number in 0..2 {
            self.store.retry_jobs(tenant(number), None).await.unwrap();
        }
        let stored = sql!("SELECT key, waits_for FROM jobs WHERE lease IS NOT NULL");
        let leased: BTreeMap<String, Option<WaitReason>> =
            stored.all(&self.store).await.unwrap().into_iter().collect();
        for (key, job) in &mut self.expected {
            job.state = JobState::Queued;
            job.waits_for = leased.get(key).copied().flatten();
        }
        while self.claim().await {
            self.release(JobDisposition::Done).await;
        }
        assert_eq!(self.stored_states().await, BTreeMap::new());
    }
}

#[tokio::test]
async fn random_operations_follow_the_documented_rules() {
    for seed in 0..6 {
        println!("seed {seed}");
        let (store, _folder) = open_store().await;
        let mut simulation = Simulation {
            store,
            random: fastrand::Rng::with_seed(seed),
            expected: BTreeMap::new(),
            running: Vec::new(),
            stale: Vec::new(),
            abandoned: Vec::new(),
        };
        for _ in 0..150 {
            match simulation.random.u8(0..20) {
                0..3 => simulation.enqueue().await,
                3..9 => _ = simulation.claim().await,
                9..11 => simulation.finish_paid_step().await,
                11..16 => simulation.release_any().await,
                16 | 17 => simulation.wake().await,
                18 => simulation.probe().await,
                _ => simulation.expire_leases(),
            }
            simulation.check_stale_claims().await;
            simulation.check_states().await;
        }
        simulation.drain().await;
    }
}

#[tokio::test]
async fn only_jobs_scheduled_by_a_wrong_clock_are_brought_forward() {
    let (store, _folder) = open_store().await;
    let delayed = |number, delay| NewJob {
        delay,
        ..new_job(number, JobFlags::EVENT)
    };
    let jobs = [delayed(0, 60 * MINUTE), delayed(1, DAY)];
    store.enqueue(jobs).await.unwrap();

    assert_eq!(store.reschedule_after_clock_change().await.unwrap(), 1);
    let claim = store.claim(Tenant::SERVER, LANES).await.unwrap();
    assert_eq!(claim.unwrap().key, "1");
}

from spanrisk.study.job import run_job
from spanrisk.study.jobs.records import check_records

if __name__ == "__main__":
    run_job(check_records)

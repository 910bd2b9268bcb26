# Build from the top of the checkout: docker build --file deploy/Dockerfile .
FROM python:3.11-slim AS build
RUN python -m venv /opt/studyplanner
WORKDIR /source
COPY requirements.txt pyproject.toml README.md ./
COPY planner_core planner_core
COPY mining mining
COPY studyplanner studyplanner
COPY templates templates
RUN /opt/studyplanner/bin/pip install --no-cache-dir --constraint requirements.txt .

FROM python:3.11-slim
RUN useradd --create-home studyplanner
COPY --from=build /opt/studyplanner /opt/studyplanner
ENV PATH=/opt/studyplanner/bin:$PATH STUDYPLANNER_PRODUCTION=1 WEB_CONCURRENCY=4
USER studyplanner
WORKDIR /home/studyplanner
EXPOSE 8000
CMD ["gunicorn", "studyplanner.wsgi", "--preload", "--threads=4", "--keep-alive=130", "--bind=0.0.0.0:8000"]

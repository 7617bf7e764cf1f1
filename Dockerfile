FROM python:3.11-slim-bookworm

RUN apt-get update \
    && apt-get install --yes --no-install-recommends libexpat1 libharfbuzz-subset0 libpango-1.0-0 libpangoft2-1.0-0 \
    && rm -rf /var/lib/apt/lists/*

COPY requirements.txt /source/
RUN pip install --no-cache-dir --requirement /source/requirements.txt
COPY . /source
RUN pip install --no-cache-dir --constraint /source/requirements.txt "/source[s3]" && rm -rf /source

RUN useradd --create-home --uid 10001 fieldjudge && install -d -o fieldjudge -m 700 /data /backups
USER fieldjudge
ENV FIELDJUDGE_HOME=/data PYTHONUNBUFFERED=1
WORKDIR /data
VOLUME /data
EXPOSE 8000

HEALTHCHECK --interval=30s --timeout=20s --start-period=60s CMD ["fieldjudge", "healthcheck", "web"]
ENTRYPOINT ["fieldjudge"]
CMD ["serve", "--host", "0.0.0.0"]

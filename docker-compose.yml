# PostgreSQL and the web app, reachable from this machine only. See docs/operations.md.
services:
  postgres:
    image: postgres:16
    restart: unless-stopped
    environment:
      POSTGRES_DB: nenkin
      POSTGRES_USER: nenkin
      POSTGRES_PASSWORD: ${NENKIN_POSTGRES_PASSWORD:?set NENKIN_POSTGRES_PASSWORD to a password of your own}
    ports:
      - "127.0.0.1:5432:5432"
    volumes:
      - ledger:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "nenkin", "--dbname", "nenkin"]
      interval: 5s
      timeout: 3s
      retries: 12

  # Add a user first: docker compose run --rm app user add NAME --role administrator --all-plans
  app:
    build: .
    restart: unless-stopped
    depends_on:
      postgres:
        condition: service_healthy
    environment:
      NENKIN_DB: postgresql://nenkin@postgres/nenkin
      PGPASSWORD: ${NENKIN_POSTGRES_PASSWORD:?set NENKIN_POSTGRES_PASSWORD to a password of your own}
      NENKIN_PUBLIC_URL: ${NENKIN_PUBLIC_URL:-}
      # A proxy on this machine arrives from the network's gateway, not from 127.0.0.1.
      FORWARDED_ALLOW_IPS: ${FORWARDED_ALLOW_IPS:-172.29.184.1}
      TZ: Asia/Tokyo
    ports:
      - "127.0.0.1:8000:8000"

networks:
  default:
    ipam:
      config:
        - subnet: 172.29.184.0/24
          gateway: 172.29.184.1

volumes:
  ledger:

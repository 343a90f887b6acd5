collection_id: TUAnb9tw0J42y0wx7ZBTR
content_type: application/json+vnd.prose-mirror
created_at: '2026-06-01T09:00:00Z'
creator_id: analytics@example.com
document:
  content:
  - content:
    - text: 'Oolong carried the quarter. Details are in '
      type: text
    - attrs:
        entityId:
        - id: MiylIHPuEjgpGmEcmML2M
          model: Dashboard
        model: dashboard
      type: smartLink
    type: paragraph
  - attrs:
      id:
      - id: kd2ZlUkt1u6g2gLL0JO1N
        model: Card
    type: cardEmbed
  type: doc
entity_id: 81WTcMvh7kxiiWxAWRaqB
name: Quarterly review
serdes/meta:
- id: 81WTcMvh7kxiiWxAWRaqB
  label: quarterly_review
  model: Document
